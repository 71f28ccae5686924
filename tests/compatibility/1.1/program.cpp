// Names each function that release 1.1 added with its very type, and each member of its options. Never edit it to suit
// a later release.
#include <ifs/ifs.hpp>

namespace {

using namespace ifs;
using Path = const std::filesystem::path&;
using Text = std::string_view;

/// Compiles only if the function has this type and no overload.
template <class Type>
constexpr bool is(auto* function) {
  return std::is_same_v<decltype(function), Type*>;
}

static_assert(is<std::span<const AlgorithmInfo>()>(&algorithms));
static_assert(is<const AlgorithmInfo&(Algorithm)>(&info_of));
static_assert(is<std::optional<std::string>(Algorithm, const PreparedSystem&)>(&obstacle_to));
static_assert(is<void(const Storyboard&, const Settings&)>(&check_storyboard));
static_assert(is<void(const Run&, Run&)>(&add_run));
static_assert(is<void(const ReadOptions&)>(&check_read_options));
static_assert(is<std::vector<Entry>(Text, const std::string&, const ReadOptions&)>(&read_entries));
static_assert(is<std::size_t(const std::vector<Entry>&, const std::string&, const std::string&)>(&find_entry));
static_assert(is<void(Path, Text)>(&write_file));
static_assert(is<double()>(&usable_memory) && is<int()>(&usable_cores) && is<int(int)>(&startable_threads));
static_assert(is<void(Text)>(&use_simd_target) && is<void()>(&prepare_process) && is<bool(std::FILE*)>(&is_terminal));
static_assert(is<Picture(const Recipe&, const Progress&, const FrameSink&)>(&draw));
static_assert(is<Comparison(const Recipe&, const Progress&)>(&compare));
static_assert(is<Sheet(const std::vector<Panel>&, const Progress&)>(&draw_sheet));
static_assert(is<std::string(const Sheet&)>(&encode_sheet));
static_assert(is<std::string(const Recipe&, Text)>(&draw_svg));
static_assert(is<std::string(const Recipe&, const Progress&)>(&draw_png));
static_assert(is<bool(Path, const Recipe&)>(&is_drawn));
static_assert(is<std::vector<Point>(NamedShape, const PreparedSystem&)>(&shape_vertices));
static_assert(is<PreparedSystem(const Recipe&)>(&prepare));
static_assert(is<std::string(const Image&, const Recipe&)>(&encode_with_recipe));
static_assert(is<Recipe(Text, const std::string&)>(&parse_recipe));
static_assert(is<Input(Path, const ReadOptions&)>(&load_input) && is<Recipe(Path)>(&load_recipe));
static_assert(is<void(Settings&, Text, Text)>(&parse_setting) && is<void(const Settings&)>(&check_settings));
static_assert(is<std::vector<std::string>(Text)>(&setting_choices));
static_assert(is<Settings(const Settings&, const Settings&)>(&overridden) && is<Size(const Settings&)>(&size_of));
static_assert(is<std::vector<VariationInfo>()>(&known_variations));
static_assert(is<std::string(Text)>(&printable) && is<std::string(Text)>(&in_quotes));
static_assert(is<std::string(Text)>(&safe_file_name) && is<std::string(Text)>(&lowercase));
static_assert(is<Text(Text, std::span<const Text>)>(&nearest_word));
static_assert(is<std::uint64_t(Text, std::uint64_t, std::uint64_t)>(&parse_count));

bool draws_settings(const System& gasket) {
  const Settings every{.algorithm = {Algorithm::deterministic},
                       .compare = false,
                       .frames = false,
                       .size = {{8, 6}},
                       .supersample = 2,
                       .view = {},
                       .center = Point{},
                       .zoom = 1,
                       .part = 1,
                       .variation = {},
                       .order = {},
                       .rotate = {},
                       .color = ColorMode::map,
                       .palette = "ocean",
                       .background = Color{},
                       .gamma = 2,
                       .seed = 1,
                       .points = {},
                       .start = {},
                       .iterations = 1,
                       .shape = NamedShape::square,
                       .memory = {},
                       .restart_steps = {},
                       .tau = {},
                       .delta = {},
                       .greedy = false,
                       .disc = {},
                       .brightness = {},
                       .vibrancy = {},
                       .angle = 5,
                       .line_width = 2,
                       .depth = 16,
                       .dpi = 300,
                       .gray = true,
                       .exposure = {},
                       .moment = {}};
  const Picture picture = draw({.system = gasket, .settings = every});
  return picture.image.deep.size() == 48 && picture.run.chosen == Algorithm::deterministic &&
         picture.recipe.settings.view && picture.field.quantity == Quantity::coverage;
}

bool draws_flame(System system) {
  system.camera = {.width = 8, .height = 8, .supersample = 1, .center = {}, .scale = 4, .rotate = 0, .quality = 9};
  system.look = {.palette = {Color{}},
                 .smooth_palette = true,
                 .background = {},
                 .brightness = 4,
                 .gamma = 4,
                 .gamma_threshold = 0,
                 .vibrancy = 1,
                 .highlight_power = 1,
                 .filter = 1,
                 .filter_shape = "box",
                 .estimator_radius = 0,
                 .estimator_minimum = 0,
                 .estimator_curve = 1};
  system.final = {.parameters = {}, .post = {}, .color_speed = 0, .opacity = 1, .xaos = {}, .animate = true};
  system.symmetry = 2;
  system.angle = 10;
  const PreparedSystem prepared(system);
  const Field field = prepared.render(prepared.default_view({8, 8}), Chaos{.look = system.look});
  return colorize(field, {.mode = ColorMode::flame, .look = *system.look, .line_width = {}, .depth = 8}).width == 8;
}

bool animates(const System& gasket) {
  const Animation animation(
      {gasket, {.size = {{8, 8}}, .points = 100}},
      {.motion = Motion::morph, .duration = 1, .fps = 2, .keyframes = {{.system = gasket, .time = 1}}});
  return animation.frames() == 2 && animation.frame(1).image.pixels == draw(animation.recipe(1)).image.pixels;
}

}  // namespace

int main() {
  const System gasket = parse(".5 0 0 .5 0 0\n.5 0 0 .5 .5 0\n.5 0 0 .5 0 .5\n");
  const Field distances = render(gasket, default_view(gasket, {4, 4}), Distance{.part = 1, .trace = Trace::map});
  return draws_settings(gasket) && draws_flame(gasket) && animates(gasket) && distances.distance.size() == 16 ? 0 : 1;
}
