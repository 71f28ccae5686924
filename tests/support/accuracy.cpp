#include "support/accuracy.hpp"

#include "support/catch.hpp"
#include "support/reference.hpp"

namespace test {

void check_accuracy(const ifs::System& system, const ifs::View& view) {
  const auto [touched, possible] = subdivide(system, view);
  REQUIRE(count(touched) > 0);
  const auto drawn_by = [&](const auto& options) { return ifs::pixel_mask(ifs::render(system, view, options)); };

  const Mask deterministic = drawn_by(ifs::Deterministic{});
  CHECK(share_near(touched, deterministic, view) >= 0.97);
  CHECK(share_near(deterministic, possible, view, 1) == 1);

  const Mask sdfs = drawn_by(ifs::Sdfs{});
  CHECK(share_near(touched, sdfs, view, 1) >= 0.99);
  CHECK(share_near(sdfs, possible, view) == 1);

  const Mask escape_time = drawn_by(ifs::EscapeTime{});
  CHECK(share_near(touched, escape_time, view) >= 0.999);
  CHECK(share_near(escape_time, touched, view, 1) >= 0.99);

  const Mask buffer = drawn_by(ifs::EscapeField{});
  CHECK(share_near(touched, buffer, view) >= 0.99);
  CHECK(share_near(buffer, possible, view) >= 0.97);
}

}  // namespace test
