#include "format/rows.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "base/assert.hpp"
#include "base/text.hpp"
#include "format/arithmetic.hpp"
#include "format/columns.hpp"

namespace ifs {
namespace {

using Items = std::span<const Item>;

/// So many numbers are a map, though one may be missing.
constexpr int nearly_full = full_row - 1;

bool is_among(std::string_view key, std::initializer_list<std::string_view> names) {
  return key.size() <= max_formula_bytes && std::ranges::count(names, lowercase(key)) > 0;
}

Line place_of(Items items) { return stretch(items.front().cell.place, items.back().cell.place); }

bool has_maps(const Item& node) { return node.maps > 1; }

/// Whether the lists are one for each coefficient: `a = [...]`, `b = [...]` and so on.
bool holds_columns(Items items) {
  int columns = 0;
  bool named = false;
  for (const Item& item : items) {
    if (item.cell.is_key) named = is_column_name(item.cell.place.text);
    if (item.numbers > 0 && std::exchange(named, false) && item.is_list()) ++columns;
  }
  return columns >= nearly_full;
}

void count_maps(Item& list) {
  int run = 0;
  for (const Item& item : list.items) {
    if (item.starts_line || item.is_list()) run = 0;
    if (!item.is_list() && item.cell.number && ++run == nearly_full) ++list.maps;
    list.numbers += item.numbers;
    list.maps += item.maps;
  }
  if (list.numbers >= nearly_full) list.maps = std::max(list.maps, holds_columns(list.items) ? 2 : 1);
}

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
      cut(*table, keeps_title ? title : key != table ? key->cell.place : table->cell.place.until(0), are_apart);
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
    const auto has_number = [](const Item& item) {
      return item.is_list() ? item.numbers > 0 : !may_be_label(item.cell);
    };
    if (std::ranges::none_of(items, has_number)) return;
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
               (beside_tables || (count_numbers(row.cells) < nearly_full && !is_column_name(label->place.text)))) {
      return ignore_numbers(items);
    } else if (count_numbers(row.cells) >= nearly_full) {
      read_keys(members_of(items), row);
    }
    rows.push_back(std::move(row));
  }

  /// Keys name single numbers, as in `{a: 0.5, b: 0, ...}`, or the parts of a map.
  void read_keys(const std::vector<Member>& members, Row& row) {
    const auto is_keyed_number = [](const Member& m) { return !m.key.place.text.empty() && m.numbers == 1; };

    const auto is_part = [](const Member& m) {
      return is_weight_name(m.key.place.text) ||
             (!m.key.place.text.empty() && std::ranges::any_of(m.value, &Item::is_list));
    };
    if (std::ranges::count_if(members, is_keyed_number) >= nearly_full) {
      row.cells.clear();
      row.shape.clear();
      for (const Member& member : members) {
        if (member.key.place.text.empty()) ignore_numbers(member.value);
        if (member.key.place.text.empty() || member.value.empty()) continue;

        row.headings.push_back({.place = member.key.place, .ends_field = true});
        row.cells.push_back({.place = place_of(member.value),
                             .number = member.value.size() == 1 ? member.value[0].cell.number : std::nullopt,
                             .ends_field = true});
      }
    } else if ((members.size() > 2 || members[0].numbers > 0) && std::ranges::any_of(members, is_part)) {
      read_parts(members, row);
    }
  }

  /// Puts `{p: 0.5, offset: [...], matrix: [...]}` in the usual order.
  void read_parts(const std::vector<Member>& members, Row& row) {
    std::array<std::vector<Items>, 4> parts;
    for (const Member& member : members) {
      const std::string_view key = member.key.place.text;
      if (is_weight_name(key) && member.numbers == 1) {
        parts[2].push_back(member.value);
      } else if (is_among(key, {"b", "t", "v", "offset", "shift", "translate", "translation", "vector"})) {
        parts[1].push_back(member.value);
      } else if (member.numbers >= nearly_full ||
                 (member.numbers > 1 && is_among(key, {"", "a", "m", "linear", "mat", "matrix"}))) {
        parts[0].push_back(member.value);
      } else if (is_among(key, {"variation", "variations"}) && member.numbers == 0) {
        parts[3].push_back(member.value);
      } else if (member.numbers > 0) {
        ignore(key.empty() ? place_of(member.value) : member.key.place);
      }
    }
    row.cells.clear();
    row.shape.clear();
    for (const auto& part : parts) {
      for (const Items value : part) flatten(value, row);
    }
    // The keys of `{x: 0, y: 1.6}`.
    std::erase_if(row.cells, [](const Cell& cell) { return cell.is_key; });
    if (row.cells.empty()) row.kind = Row::Kind::ignored;
  }
};

bool opens(const Cell& cell) { return cell.mark == '(' || cell.mark == '[' || cell.mark == '{'; }

}  // namespace

void RowBuilder::add(const Cell& cell, bool starts_line) {
  if (++cells_ > max_cells) throw too_many_cells(cell.place);
  if (cell.mark == 0) {
    open_.back().items.push_back({cell, starts_line, cell.number && !cell.is_key ? 1 : 0});
  } else if (std::ssize(open_) > max_nesting) {
    throw Fault{cell.place, "the brackets pass the limit of 32 levels of nesting"};
  } else {
    open_.push_back({cell, starts_line});
  }
}

void RowBuilder::close(const Line& bracket) {
  if (open_.size() == 1) return;
  Item list = std::move(open_.back());
  open_.pop_back();
  list.cell.place = stretch(list.cell.place, bracket);
  // A long row of a nested array wraps, as NumPy prints it.
  if (list.cell.mark == open_.back().cell.mark && std::ranges::none_of(list.items, &Item::is_list)) {
    const auto is_wrapped = [&](const Item& item) {
      return item.starts_line && item.cell.place.number > list.cell.place.number;
    };
    for (Item& item : list.items) item.starts_line = item.starts_line && !is_wrapped(item);
  }
  count_maps(list);
  open_.back().items.push_back(std::move(list));
}

std::vector<Row> RowBuilder::rows() {
  IFS_ASSERT(open_.size() == 1);
  Cutter cutter;
  cutter.cut(open_[0], {}, false);
  return std::move(cutter.rows);
}

std::vector<Row> rows_of(std::span<const Line> lines, Comma comma) {
  const auto build = [&](bool with_brackets) {
    RowBuilder builder;
    for (const Line& line : lines) {
      bool starts_line = true;
      bool after_list = false;
      for (const Cell& cell : tokenise(line, comma)) {
        if (cell.mark == 0 || (with_brackets && opens(cell))) {
          builder.add(cell, std::exchange(starts_line, false));
        } else if (cell.mark == ';' || cell.mark == '\\') {
          starts_line = starts_line || cell.mark == '\\' || after_list || builder.open_list().cell.mark == '[';
        } else if (with_brackets) {
          builder.close(cell.place);
        }
        after_list = cell.mark == ']' || cell.mark == '}';
      }
    }
    return builder;
  };
  RowBuilder builder = build(true);
  if (!builder.open_list().is_list()) return builder.rows();
  // A stray bracket in a title is harmless, but a file that was cut short is not: so go by lines, and say so.
  const Row unclosed{.place = builder.open_list().cell.place, .kind = Row::Kind::unclosed};
  builder = {};
  std::vector<Row> rows = build(false).rows();
  rows.push_back(unclosed);
  return rows;
}

const Cell* label_of(const Row& row) {
  const auto end = std::ranges::find_if(row.cells, [](const Cell& cell) { return cell.number || cell.is_key; });
  if (end != row.cells.end() && end->is_key) return &*end;
  return end == row.cells.begin() ? nullptr : &*(end - 1);
}

}  // namespace ifs
