#pragma once

namespace test {

/// Prints how many times as fast as flam3-render flames are drawn.
void bench_flames();

}  // namespace test
