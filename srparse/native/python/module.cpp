#include "kernels/dispatch.h"
#include "python/arrays.h"
#include "records.h"

namespace srparse {
void bind_clauses(nb::module_& module);
void bind_search(nb::module_& module);
void bind_tree_objects(nb::module_& module);
}

NB_MODULE(_core, module) {
  using namespace srparse;
  // Daemon threads of a worker pool may still hold a model when the interpreter exits.
  nb::set_leak_warnings(false);
#define SRPARSE_NAME(name) #name,
  module.attr("TOKEN_FIELDS") = std::vector<std::string>{SRPARSE_TOKEN_FIELDS(SRPARSE_NAME)};
  module.attr("STATE_FIELDS") = std::vector<std::string>{SRPARSE_STATE_FIELDS(SRPARSE_NAME)};
  module.def("vector_paths", &vector_paths);
  module.def("use_vector_path", &use_vector_path);
  module.def("has_bfloat16", &has_bfloat16);
  bind_scoring(module);
  bind_text(module);
  bind_relations(module);
  bind_tree_objects(module);
  bind_clauses(module);
  bind_parsing(module);
  bind_network(module);
  bind_teacher(module);
  bind_search(module);
}
