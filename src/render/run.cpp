#include "render/run.hpp"

#include "base/limits.hpp"
#include "ifs/error.hpp"

namespace ifs {
namespace {

Shot whole(const View& view) {
  if (count_samples(view.size()) > max_samples)
    throw Error("the field passes the limit of 2^28 samples; lower --size or --supersample, or use ifs::draw");
  return {view};
}

}  // namespace

Field PreparedSystem::render(const View& view, const Chaos& options, const Progress& progress) const {
  return run(*model_, whole(view), options, progress);
}
Field render(const System& system, const View& view, const Chaos& options, const Progress& progress) {
  return PreparedSystem(system).render(view, options, progress);
}

Field PreparedSystem::render(const View& view, const Deterministic& options, const Progress& progress) const {
  return run(*model_, whole(view), options, progress);
}
Field render(const System& system, const View& view, const Deterministic& options, const Progress& progress) {
  return PreparedSystem(system).render(view, options, progress);
}

Field PreparedSystem::render(const View& view, const Sdfs& options, const Progress& progress) const {
  return run(*model_, whole(view), options, progress);
}
Field render(const System& system, const View& view, const Sdfs& options, const Progress& progress) {
  return PreparedSystem(system).render(view, options, progress);
}

Field PreparedSystem::render(const View& view, const EscapeTime& options, const Progress& progress) const {
  return run(*model_, whole(view), options, progress);
}
Field render(const System& system, const View& view, const EscapeTime& options, const Progress& progress) {
  return PreparedSystem(system).render(view, options, progress);
}

Field PreparedSystem::render(const View& view, const EscapeField& options, const Progress& progress) const {
  return run(*model_, whole(view), options, progress);
}
Field render(const System& system, const View& view, const EscapeField& options, const Progress& progress) {
  return PreparedSystem(system).render(view, options, progress);
}

Field PreparedSystem::render(const View& view, const Distance& options, const Progress& progress) const {
  return run(*model_, whole(view), options, progress);
}
Field render(const System& system, const View& view, const Distance& options, const Progress& progress) {
  return PreparedSystem(system).render(view, options, progress);
}

}  // namespace ifs
