#include "format/rows.hpp"

#include <algorithm>
#include <utility>

#include "base/assert.hpp"

namespace ifs {
namespace {

/// Adds the cells to the row, and their grouping to its shape.
void flatten(Items items, Row& row) {
  constexpr char longest_run = '9';
  bool in_run = false;
  for (const Item& item : items) {
    if (item.starts_line || item.is_list()) in_run = false;
    if (item.is_list()) {
      flatten(item.items, row);
      continue;
    }
    // Such as `np.array(...)`, and the dash of a list in YAML.
    const bool leads_list = &item != &items.back() && (&item + 1)->is_list();
    if (leads_list && (item.cell.place.text.ends_with("array") || item.cell.place.text == "-") && !item.cell.is_key)
      continue;
    row.cells.push_back(item.cell);
    if (!item.cell.number) continue;
    if (!std::exchange(in_run, true)) row.shape += '0';
    if (row.shape.back() < longest_run) ++row.shape.back();
  }
}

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

/// If keys name the numbers or the parts of the map in `items`, rewrites its row by them. Returns the places of the
/// numbers that are no part of it.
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

bool has_maps(const Item& item) { return item.maps > 1; }

class Cutter {
 public:
  std::vector<Row> rows;

  /// Cuts the whole text, or a list of several maps. `title` is what the lists around it call it.
  void cut(const Item& list, Line title, bool needs_title) {
    const Items items = list.items;
    const bool by_columns = holds_columns(items);
    const auto tables = by_columns ? 0 : std::ranges::count_if(items, has_maps);
    for (std::size_t i = 0; list.is_list() && i + 1 < items.size(); ++i) {
      if (items[i].cell.is_key && is_among(items[i].cell.place.text, {"name", "title"}) && !items[i + 1].is_list()) {
        title = items[i + 1].cell.place;
      }
    }
    if (needs_title && tables < 2) rows.push_back({.place = title, .kind = Row::Kind::title});
    const bool are_apart = tables > 1 || !list.is_list();
    for (std::size_t begin = 0, end = 0; begin < items.size(); begin = end) {
      end = end_of_row(list, begin);
      const Items row = items.subspan(begin, end - begin);
      const auto table = std::ranges::find_if(row, has_maps);
      if (table == row.end() || by_columns) {
        add(row, list.is_list() || tables > 0, tables > 0, by_columns);
        continue;
      }
      const auto key = std::find_if(row.begin(), table, [](const Item& item) { return item.cell.is_key; });
      const bool keeps_title = !are_apart && !title.text.empty();
      ignore_numbers({row.begin(), table});
      cut(*table, keeps_title ? title : key != table ? key->cell.place : table->cell.place.until(0), !keeps_title);
      ignore_numbers({table + 1, row.end()});
    }
  }

 private:
  /// A row ends with its line, before the next key of an object, and before the words that lead to a second map.
  static std::size_t end_of_row(const Item& list, std::size_t begin) {
    const Items items = list.items;
    std::size_t after_numbers = begin;
    int numbers = 0;
    for (std::size_t i = begin; i < items.size(); ++i) {
      const bool awaits_value = i > begin && items[i - 1].cell.is_key && items[i].is_list();
      if (i > begin && !awaits_value && (items[i].starts_line || (items[i].cell.is_key && list.is_list()))) return i;
      if (items[i].maps > 0 && numbers >= nearly_full) return after_numbers;
      numbers += items[i].numbers;
      // A list of so many words is a header.
      if (items[i].numbers == 0 && items[i].items.size() >= full_row) numbers += nearly_full;
      if (items[i].numbers > 0 || items[i].is_list()) after_numbers = i + 1;
    }
    return items.size();
  }

  void ignore(const Line& place) { rows.push_back({.place = place, .kind = Row::Kind::ignored}); }

  /// The code around a list says nothing of its maps, unless it has numbers, as in `0.5 * [...]`.
  void ignore_numbers(Items items) {
    Row row;
    flatten(items, row);
    if (std::ranges::all_of(row.cells, may_be_label)) return;
    const bool is_member = items.size() == 2 && items[0].cell.is_key;
    ignore(is_member ? items[0].cell.place : place_of(items));
  }

  void add(Items items, bool in_code, bool beside_tables, bool by_columns) {
    Row row{place_of(items)};
    flatten(items, row);
    if (row.cells.empty()) return;
    const Cell* label = label_of(row);
    if (by_columns && label != nullptr && label->is_key) {
      // The keys inside a column are the numbers of its rows.
      const Cell key = *label;
      std::erase_if(row.cells, [](const Cell& cell) { return !cell.number && may_be_label(cell); });
      row.cells.insert(row.cells.begin(), key);
    } else if (in_code && label != nullptr && label->is_key && !is_weight_name(label->place.text) &&
               !is_among(label->place.text, {"columns", "order"}) &&
               (beside_tables || (row.width() < nearly_full && !is_column_name(label->place.text)))) {
      return ignore_numbers(items);
    } else if (row.width() >= nearly_full) {
      for (const Line& place : read_keys(items, row)) ignore(place);
    }
    if (!row.cells.empty()) rows.push_back(std::move(row));
  }
};

bool opens(const Cell& cell) { return cell.mark == '(' || cell.mark == '[' || cell.mark == '{'; }

}  // namespace

std::vector<Row> rows_of(const Item& text) {
  IFS_ASSERT(!text.is_list());
  Cutter cutter;
  cutter.cut(text, {}, false);
  return std::move(cutter.rows);
}

std::vector<Row> rows_of(std::span<const Line> lines, Comma comma) {
  const auto nest = [&](bool with_brackets) {
    Nester nester;
    for (const Line& line : lines) {
      bool starts_line = true;
      bool after_list = false;
      for (const Cell& cell : tokenise(line, comma)) {
        if (cell.mark == 0 || (with_brackets && opens(cell))) {
          nester.add(cell, std::exchange(starts_line, false));
        } else if (cell.mark == ';' || cell.mark == '\\') {
          starts_line = starts_line || cell.mark == '\\' || after_list || nester.open_list().cell.mark == '[';
        } else if (with_brackets) {
          nester.close(cell.place);
        }
        after_list = cell.mark == ']' || cell.mark == '}';
      }
    }
    return nester;
  };
  Nester nester = nest(true);
  if (!nester.open_list().is_list()) return rows_of(nester.open_list());
  // A stray bracket in a title is harmless, but a file that was cut short is not: so go by lines, and say so.
  const Row unclosed{.place = nester.open_list().cell.place, .kind = Row::Kind::unclosed};
  nester = {};
  std::vector<Row> rows = rows_of(nest(false).open_list());
  rows.push_back(unclosed);
  return rows;
}

const Cell* label_of(const Row& row) {
  const auto end = std::ranges::find_if(row.cells, [](const Cell& cell) { return cell.number || cell.is_key; });
  if (end != row.cells.end() && end->is_key) return &*end;
  return end == row.cells.begin() ? nullptr : &*(end - 1);
}

}  // namespace ifs
