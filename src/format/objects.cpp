#include "format/objects.hpp"

#include <algorithm>

namespace ifs {
namespace {

/// A key and what stands between it and the next.
struct Member {
  Cell key;
  Items value;
  int numbers = 0;

  [[nodiscard]] bool has_key() const { return !key.place.text.empty(); }
};

/// The members of the innermost object. What stands before the first key is a member with an empty one.
std::vector<Member> members_of(Items items) {
  std::vector<Member> members{{.key = {}, .value = items.first(0)}};
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (items[i].cell.is_key) {
      members.push_back({items[i].cell, items.subspan(i + 1, 0)});
    } else {
      members.back().value = {members.back().value.data(), members.back().value.size() + 1};
      members.back().numbers += items[i].numbers;
    }
  }
  const auto with_numbers = [](const Item& item) { return item.numbers > 0; };
  const auto only = std::ranges::find_if(items, with_numbers);
  const bool wraps = std::ranges::count_if(items, with_numbers) == 1 && only->is_list();
  if (auto inner = wraps ? members_of(only->items) : std::vector<Member>(); inner.size() > 1) return inner;
  return members;
}

/// `{a: 0.5, b: 0, ...}`: the keys are the row's headings.
void read_headings(const std::vector<Member>& members, Row& row, std::vector<Line>& ignored) {
  for (const Member& member : members) {
    if (member.has_key() && !member.value.empty()) {
      const auto number = member.value.size() == 1 ? member.value[0].cell.number : std::nullopt;
      row.headings.push_back({.place = member.key.place, .ends_field = true});
      row.cells.push_back({.place = place_of(member.value), .number = number, .ends_field = true});
    } else if (member.numbers > 0) {
      ignored.push_back(place_of(member.value));
    }
  }
}

enum class Part { matrix, translation, weight, words, none };

Part part_of(const Member& member) {
  const std::string_view key = member.key.place.text;
  if (is_weight_name(key) && member.numbers == 1) return Part::weight;
  if (is_among(key, {"b", "t", "v", "offset", "shift", "translate", "translation", "vector"})) return Part::translation;
  if (member.numbers >= nearly_full) return Part::matrix;
  if (member.numbers > 1 && is_among(key, {"", "a", "m", "linear", "mat", "matrix"})) return Part::matrix;
  return is_among(key, {"variation", "variations"}) && member.numbers == 0 ? Part::words : Part::none;
}

/// `{p: 0.5, offset: [...], matrix: [...]}`: the parts go in the usual order.
void read_parts(std::vector<Member> members, Row& row, std::vector<Line>& ignored) {
  std::ranges::stable_sort(members, {}, part_of);
  for (const Member& member : members) {
    if (part_of(member) != Part::none) {
      flatten(member.value, row);
    } else if (member.numbers > 0) {
      ignored.push_back(member.has_key() ? member.key.place : place_of(member.value));
    }
  }
  // The keys of `{x: 0, y: 1.6}`.
  std::erase_if(row.cells, [](const Cell& cell) { return cell.is_key; });
}

}  // namespace

std::vector<Line> read_keys(Items items, Row& row) {
  const std::vector<Member> members = members_of(items);
  const auto is_keyed_number = [](const Member& member) { return member.has_key() && member.numbers == 1; };
  const auto is_part = [](const Member& member) {
    return is_weight_name(member.key.place.text) ||
           (member.has_key() && std::ranges::any_of(member.value, &Item::is_list));
  };
  std::vector<Line> ignored;
  if (std::ranges::count_if(members, is_keyed_number) >= nearly_full) {
    read_headings(members, row = {row.place}, ignored);
  } else if ((members.size() > 2 || members[0].numbers > 0) && std::ranges::any_of(members, is_part)) {
    read_parts(members, row = {row.place}, ignored);
  }
  return ignored;
}

}  // namespace ifs
