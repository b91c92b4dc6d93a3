#include <cstring>

#include "python/arrays.h"
#include "scoring/perceptron.h"
#include "scoring/plan.h"

namespace srparse {
namespace {

template <class T, class Element>
void copy_into(Aligned<T>& to, const Array<Element>& from) {
  to.resize(from.nbytes() / sizeof(T));
  if (!to.empty()) std::memcpy(to.data(), from.data(), to.size() * sizeof(T));
}

// The arrays are views: they are good until the perceptron next learns.
template <class Element, class T>
nb::object borrowed(Aligned<T>& values, nb::handle owner) {
  return nb::ndarray<nb::numpy, Element, nb::ndim<1>>(values.data(), {values.size() * sizeof(T) / sizeof(Element)}, owner).cast();
}

nb::dict state_of(Perceptron& p) {
  const nb::object self = nb::find(p);
  nb::dict state;
  state["buckets"] = borrowed<uint32_t>(p.table.buckets, self);
  state["pool"] = borrowed<uint32_t>(p.table.pool, self);
  state["homes_of"] = borrowed<uint32_t>(p.homes_of, self);
  state["totals"] = borrowed<int64_t>(p.totals, self);
  state["sightings"] = borrowed<uint8_t>(p.sightings, self);
  state["counters"] = to_numpy(std::vector<int64_t>{p.table.homes, p.ticks, p.features});
  return state;
}

void restore(Perceptron& p, Array<uint32_t> buckets, Array<uint32_t> pool, Array<uint32_t> homes_of,
             Array<int64_t> totals, Array<uint8_t> sightings, Array<int64_t> counters) {
  if (counters.size() != 3 || homes_of.size() * (sizeof(Bucket) / 4) != buckets.size() * kBucketSlots || sightings.size() != p.sightings.size() ||
      (counters.data()[2] && totals.size() != 2 * pool.size()))
    throw std::invalid_argument("it does not fit this training run");
  const auto homes = static_cast<uint32_t>(counters.data()[0]);
  checked_weights(span_of(buckets), span_of(pool), homes, p.table.width);
  p.table.homes = homes;
  p.ticks = counters.data()[1];
  p.features = counters.data()[2];
  copy_into(p.table.buckets, buckets);
  copy_into(p.table.pool, pool);
  copy_into(p.homes_of, homes_of);
  copy_into(p.totals, totals);
  copy_into(p.sightings, sightings);
}

}  // namespace

void bind_scoring(nb::module_& module) {
  nb::class_<Plan>(module, "Plan")
      .def(nb::init<const ProgramSpec&, const std::vector<std::tuple<int, ProgramSpec>>&>());

  nb::class_<Weights>(module, "Weights")
      .def("__init__", [](Weights* self, Array<uint32_t> buckets, Array<uint32_t> pool, uint32_t homes, int actions) {
        new (self) Weights{buckets, pool, actions, checked_weights(span_of(buckets), span_of(pool), homes, actions)};
      });

  nb::class_<Bins>(module, "Bins").def("__init__", [](Bins* self, Array<uint32_t> slots) {
    if (slots.size() < kBinsWindow || slots.size() > UINT32_MAX) throw std::invalid_argument("its bins are damaged");
    new (self) Bins{slots, {slots.data(), static_cast<uint32_t>(slots.size() - kBinsWindow)}};
  });

  nb::class_<Perceptron>(module, "Perceptron")
      .def(nb::init<int, int, int, int, double>())
      .def("state", &state_of)
      .def("restore", &restore, nb::arg("buckets"), nb::arg("pool"), nb::arg("homes_of"), nb::arg("totals"),
           nb::arg("sightings"), nb::arg("counters"))
      .def("average", [](const Perceptron& self, double prune) {
        Averaged a = without_gil([&] { return self.average(prune); });
        return nb::make_tuple(to_numpy<uint32_t>(std::move(a.table.buckets)), to_numpy(std::move(a.table.pool)),
                              a.table.homes, a.scale, a.features);
      });
}

}  // namespace srparse
