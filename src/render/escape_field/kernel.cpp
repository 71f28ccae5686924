#include "render/escape_field/kernel.hpp"

#include "base/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/escape_field/kernel.cpp"
#include <hwy/foreach_target.h>

#include "base/floats-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ifs::escape_field::HWY_NAMESPACE {
namespace {

using namespace ifs::HWY_NAMESPACE;  // NOLINT(google-build-using-namespace)

struct Points {
  Floats x;
  Floats y;
};

HWY_INLINE Points points_at(const Tile& tile, int index) {
  return {hn::Load(floats, &tile.x[index % tile_side]), hn::Set(floats, tile.y[index / tile_side])};
}

HWY_INLINE Floats length_squared(const Points& p) { return hn::MulAdd(p.x, p.x, hn::Mul(p.y, p.y)); }
HWY_INLINE Floats clamp(Floats value, Floats low, Floats high) {
  // A comparison, unlike Max, treats NaN alike on every machine.
  return hn::Min(hn::IfThenElse(hn::Gt(value, low), value, low), high);
}
HWY_INLINE Floats lerp(Floats from, Floats to, Floats share) { return hn::MulAdd(hn::Sub(to, from), share, from); }
HWY_INLINE Floats bounded(double value) { return splat(std::clamp(value, -1e15, 1e15)); }

struct VectorAffine {
  HWY_INLINE explicit VectorAffine(const Affine& m)
      : a(bounded(m.a)), b(bounded(m.b)), c(bounded(m.c)), d(bounded(m.d)), e(bounded(m.e)), f(bounded(m.f)) {}
  HWY_INLINE Points operator()(const Points& p) const {
    return {hn::MulAdd(a, p.x, hn::MulAdd(b, p.y, e)), hn::MulAdd(c, p.x, hn::MulAdd(d, p.y, f))};
  }
  Floats a, b, c, d, e, f;
};

struct VectorAxis {
  HWY_INLINE explicit VectorAxis(const Axis& axis)
      : start(splat(axis.start)),
        per_unit(splat(axis.per_unit)),
        before(splat(axis.before)),
        core(splat(axis.core)),
        last(splat(axis.size() - 1.01)) {}

  /// `Axis::place_of`, for a coordinate within the core.
  [[nodiscard]] HWY_INLINE Floats core_place(Floats coordinate) const {
    return hn::Add(before, clamp(hn::Mul(hn::Sub(coordinate, start), per_unit), hn::Zero(floats), core));
  }

  [[nodiscard]] HWY_INLINE Floats place(Floats coordinate) const {
    const Floats cells = hn::Mul(hn::Sub(coordinate, start), per_unit);
    const Floats within = clamp(cells, hn::Zero(floats), core);
    const Floats beyond = hn::Sub(cells, within);
    const Ints bits = hn::Sub(hn::BitCast(ints, hn::MulAdd(hn::Abs(beyond), splat(1.0 / cells_per_octave), splat(1))),
                              hn::BitCast(ints, splat(1)));
    const Floats compressed =
        hn::CopySign(hn::Mul(hn::ConvertTo(floats, bits), splat(0x1p-23 * cells_per_octave)), beyond);
    return clamp(hn::Add(hn::Add(before, within), compressed), hn::Zero(floats), last);
  }

  Floats start, per_unit, before, core, last;
};

HWY_INLINE Ints nearest_node(Floats column, Floats row, Ints stride) {
  return hn::Add(hn::Mul(hn::NearestInt(row), stride), hn::NearestInt(column));
}

/// Returns the new times.
HWY_INLINE Floats raise(Tile& tile, int index, hn::Mask<FloatTag> higher, Floats time) {
  time = hn::IfThenElse(higher, time, hn::Load(floats, &tile.time[index]));
  hn::Store(time, floats, &tile.time[index]);
  return time;
}

HWY_INLINE void relabel(Tile& tile, int index, hn::Mask<FloatTag> higher, Floats label) {
  hn::Store(hn::IfThenElse(higher, label, hn::Load(floats, &tile.label[index])), floats, &tile.label[index]);
}

HWY_INLINE Points unpacked(Words witness) {
  return {hn::ConvertTo(floats, hn::BitCast(ints, hn::And(witness, hn::Set(words, 0xFFFF)))),
          hn::ConvertTo(floats, hn::BitCast(ints, hn::ShiftRight<16>(witness)))};
}

HWY_INLINE Words packed(const Points& p) {
  const Ints x = hn::NearestInt(clamp(p.x, hn::Zero(floats), splat(witness_steps)));
  const Ints y = hn::NearestInt(clamp(p.y, hn::Zero(floats), splat(witness_steps)));
  return hn::Or(hn::BitCast(words, x), hn::ShiftLeft<16>(hn::BitCast(words, y)));
}

float residue_on_target(Tile& tile, const Affine& place, std::span<const Step> steps, int depth) {
  alignas(64) std::array<float, tile_points> nearest;
  alignas(64) std::array<float, tile_points> labels{};
  nearest.fill(1e30F);
  for (const Step& step : steps) {
    const VectorAffine to_image(step.inverse * place);
    for (int i = 0; i < tile_points; i += width) {
      const Floats distance = length_squared(to_image(points_at(tile, i)));
      const auto nearer = hn::Lt(distance, hn::Load(floats, &nearest[i]));
      hn::Store(hn::IfThenElse(nearer, distance, hn::Load(floats, &nearest[i])), floats, &nearest[i]);
      hn::Store(hn::IfThenElse(nearer, hn::Set(floats, step.label), hn::Load(floats, &labels[i])), floats, &labels[i]);
    }
  }
  const VectorAffine to_disc(place);
  Floats least = splat(1e30);
  for (int i = 0; i < tile_points; i += width) {
    const Floats before = length_squared(to_disc(points_at(tile, i)));
    const Floats after = hn::Load(floats, &nearest[i]);
    const auto inside = hn::Le(before, splat(1));
    const auto leaves = hn::And(inside, hn::Gt(after, splat(1)));
    Floats residue = splat(1);
    if (!hn::AllFalse(floats, leaves)) {
      const Floats from = hn::Log(floats, clamp(before, splat(1e-30), splat(1)));
      residue = hn::IfThenElse(leaves, hn::Div(from, hn::Sub(from, hn::Log(floats, after))), residue);
    }
    const Floats time = hn::Add(splat(depth), residue);
    const auto higher = hn::And(inside, hn::Gt(time, hn::Load(floats, &tile.time[i])));
    // A look-up just inside the rim may take its label from a node just outside.
    relabel(tile, i, hn::Or(higher, hn::Eq(hn::Load(floats, &tile.time[i]), hn::Zero(floats))),
            hn::Load(floats, &labels[i]));
    least = hn::Min(least, raise(tile, i, higher, time));
  }
  return hn::GetLane(hn::MinOfLanes(floats, least));
}

float lookup_on_target(Tile& tile, const Affine& place, const Plane& plane, int depth, float label, int cap) {
  const VectorAffine to_disc(place);
  const VectorAxis across(plane.lattice.x);
  const VectorAxis down(plane.lattice.y);
  const int columns = plane.lattice.x.size();
  const Ints stride = hn::Set(ints, columns);
  const float* times = plane.times;
  const float* labels = plane.labels;
  Floats least = splat(1e30);
  for (int i = 0; i < tile_points; i += width) {
    const Points p = to_disc(points_at(tile, i));
    const auto inside = hn::Le(length_squared(p), splat(1));
    Floats time = hn::Load(floats, &tile.time[i]);
    if (!hn::AllFalse(floats, inside)) {
      const Floats column = across.place(p.x);
      const Floats row = down.place(p.y);
      const Floats left = hn::Floor(column);
      const Floats top = hn::Floor(row);
      const Ints node = nearest_node(left, top, stride);
      const Floats share = hn::Sub(column, left);
      const Floats upper = lerp(hn::GatherIndex(floats, times, node), hn::GatherIndex(floats, times + 1, node), share);
      const Floats lower = lerp(hn::GatherIndex(floats, times + columns, node),
                                hn::GatherIndex(floats, times + columns + 1, node), share);
      const Floats found = hn::Min(hn::Add(lerp(upper, lower, hn::Sub(row, top)), splat(depth)), splat(cap));
      const auto higher = hn::And(inside, hn::Gt(found, time));
      if (labels != nullptr) {
        const Floats last = hn::GatherIndex(floats, labels, nearest_node(column, row, stride));
        relabel(tile, i, higher, label < 0 ? last : hn::IfThenElse(hn::Lt(last, hn::Zero(floats)), splat(label), last));
      }
      time = raise(tile, i, higher, found);
    }
    least = hn::Min(least, time);
  }
  return hn::GetLane(hn::MinOfLanes(floats, least));
}

void pull_on_target(Tile& tile, const Probe& probe, const Plane& plane, const Affine* tile_to_witness) {
  const VectorAffine to_axes(probe.to_axes);
  const VectorAffine from_axes({probe.along.x, -probe.along.y, probe.along.y, probe.along.x, 0, 0});
  const VectorAffine to_tile(probe.witness_to_tile);
  const VectorAffine to_witness(tile_to_witness != nullptr ? *tile_to_witness : Affine{});
  const VectorAxis across(plane.lattice.x);
  const VectorAxis down(plane.lattice.y);
  const Ints stride = hn::Set(ints, plane.lattice.x.size());
  const std::array offsets{0, 1, plane.lattice.x.size(), plane.lattice.x.size() + 1};
  const int corners = probe.all_around ? 4 : 1;
  const Floats back = splat(probe.all_around ? 0.5 : 0);
  const Floats reach = bounded(probe.reach);
  const Floats least = bounded(probe.least);
  const Floats stretch = bounded(std::min(2 * probe.reach, probe.most - probe.least));
  const Floats last_start = hn::Sub(bounded(probe.most), stretch);
  for (int i = 0; i < tile_points; i += width) {
    const Points own = points_at(tile, i);
    const Points axes = to_axes(own);
    // A footprint that misses the attractor's range is slid onto it.
    const Floats from = clamp(hn::Sub(axes.y, reach), least, last_start);
    const Floats to = hn::Add(from, stretch);
    Floats best = hn::Load(floats, &tile.distance[i]);
    Words witness = hn::Load(words, &tile.witness[i]);
    for (int k = 0; k < probe.count; ++k) {
      const Points p = from_axes({axes.x, lerp(from, to, splat((k + 0.5) / probe.count))});
      const Floats column = hn::Sub(across.core_place(p.x), back);
      const Ints node = nearest_node(column, hn::Sub(down.core_place(p.y), back), stride);
      for (int corner = 0; corner < corners; ++corner) {
        const std::uint32_t* witnesses = plane.witnesses + offsets[corner];
        const Points image = to_tile(unpacked(hn::GatherIndex(words, witnesses, node)));
        const Floats distance = length_squared({hn::Sub(image.x, own.x), hn::Sub(image.y, own.y)});
        const auto nearer = hn::Lt(distance, best);
        best = hn::IfThenElse(nearer, distance, best);
        witness = hn::IfThenElse(hn::RebindMask(words, nearer), packed(to_witness(image)), witness);
      }
    }
    hn::Store(best, floats, &tile.distance[i]);
    hn::Store(witness, words, &tile.witness[i]);
  }
}

void measure_on_target(Tile& tile, const Affine& witness_to_tile) {
  const VectorAffine to_tile(witness_to_tile);
  for (int i = 0; i < tile_points; i += width) {
    const Points own = points_at(tile, i);
    const Points witness = to_tile(unpacked(hn::Load(words, &tile.witness[i])));
    hn::Store(length_squared({hn::Sub(witness.x, own.x), hn::Sub(witness.y, own.y)}), floats, &tile.distance[i]);
  }
}

}  // namespace
}  // namespace ifs::escape_field::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ifs::escape_field {

HWY_EXPORT(residue_on_target);
HWY_EXPORT(lookup_on_target);
HWY_EXPORT(pull_on_target);
HWY_EXPORT(measure_on_target);

float raise_to_residue(Tile& tile, const Affine& place, std::span<const Step> steps, int depth) {
  return HWY_DYNAMIC_DISPATCH(residue_on_target)(tile, place, steps, depth);
}

float raise_to_lookup(Tile& tile, const Affine& place, const Plane& plane, int depth, float label, int cap) {
  return HWY_DYNAMIC_DISPATCH(lookup_on_target)(tile, place, plane, depth, label, cap);
}

void pull_witnesses(Tile& tile, const Probe& probe, const Plane& plane, const Affine* tile_to_witness) {
  HWY_DYNAMIC_DISPATCH(pull_on_target)(tile, probe, plane, tile_to_witness);
}

void measure_witnesses(Tile& tile, const Affine& witness_to_tile) {
  HWY_DYNAMIC_DISPATCH(measure_on_target)(tile, witness_to_tile);
}

}  // namespace ifs::escape_field
#endif
