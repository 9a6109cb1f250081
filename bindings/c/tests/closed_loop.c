/* Three generators with costs a x^2 share a demand in inverse proportion to a. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "kronflow.h"

#define CHECK(holds) \
  if (!(holds)) return fprintf(stderr, "line %d: %s\n", __LINE__, kronflow_message()), 1

int main(void) {
  const char *problem = "{\"problem\": \"allocation\", \"graph\": {\"kind\": \"ring\"},"
                        " \"agents\": [{\"count\": 3, \"cost\": \"a*x^2\", \"params\": {\"a\": 1}, \"demand\": 1}]}";
  const double a[] = {1, 0.5, 0.25}, demands[] = {7, 0, 0};
  double x[3], objective;
  int status;
  kronflow_solver solver;
  CHECK(kronflow_open("absent.yaml", NULL, &solver) == KRONFLOW_BAD_INPUT && strstr(kronflow_message(), "absent.yaml"));
  CHECK(kronflow_open(problem, "--algorithm tracking-admm --tol 1e-9", &solver) == KRONFLOW_OK);
  CHECK(kronflow_set_demand(solver, demands, 2) == KRONFLOW_BAD_INPUT);
  CHECK(kronflow_set_parameter(solver, 0, "a", a, 3) == KRONFLOW_OK && kronflow_set_demand(solver, demands, 3) == KRONFLOW_OK);
  CHECK(kronflow_step(solver, 5) == KRONFLOW_OK && kronflow_copy_state(solver, "prices", x, 3) == KRONFLOW_OK);
  CHECK(kronflow_solve(solver, &status, &objective) == KRONFLOW_OK && status == KRONFLOW_CONVERGED && fabs(objective - 7) < 1e-6);
  CHECK(kronflow_copy_answer(solver, x, 3) == KRONFLOW_OK && fabs(x[0] - 1) + fabs(x[1] - 2) + fabs(x[2] - 4) < 1e-6);
  CHECK(kronflow_close(solver) == KRONFLOW_OK && kronflow_step(solver, 1) == KRONFLOW_BAD_INPUT);
  return 0;
}
