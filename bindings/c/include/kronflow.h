/* A live Kronflow solver for C. Use each solver from one thread at a time. No call exits or aborts the process. */
#ifndef KRONFLOW_H
#define KRONFLOW_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef int64_t kronflow_solver;

/* What every function returns. After a failure, kronflow_message says why. */
enum { KRONFLOW_OK = 0, KRONFLOW_FAILED = 1, KRONFLOW_BAD_INPUT = 2 };

/* How a solve ended. */
enum { KRONFLOW_CONVERGED = 0, KRONFLOW_LIMIT = 1, KRONFLOW_INFEASIBLE = 2, KRONFLOW_DIVERGED = 3 };

/* The message of this thread's last failure. */
const char *kronflow_message(void);

/* The problem is a file's name, or JSON text that begins with a brace. The options are those of `kronflow solve`, such as
   "--algorithm nids --tol 1e-8", or NULL. Single quotes keep a word with blanks together. */
int kronflow_open(const char *problem, const char *options, kronflow_solver *solver);

/* The same on the ranks of a communicator, given as (intptr_t) comm. All of them must then make the same calls. */
int kronflow_open_mpi(const char *problem, const char *options, intptr_t communicator, kronflow_solver *solver);

/* The same for a Fortran handle. */
int kronflow_open_mpi_fortran(const char *problem, const char *options, int communicator, kronflow_solver *solver);

/* Arrays go agent by agent through this rank's agents. This counts those, and lists as many as there is room for. */
int kronflow_owned_agents(kronflow_solver solver, int32_t *agents, int64_t room, int64_t *count);

int kronflow_set_demand(kronflow_solver solver, const double *demands, int64_t length);
int kronflow_set_parameter(kronflow_solver solver, int group, const char *name, const double *values, int64_t length);

/* Takes so many steps with no test. */
int kronflow_step(kronflow_solver solver, int64_t steps);

/* Runs to the tolerance or a limit. Either pointer may be NULL. */
int kronflow_solve(kronflow_solver solver, int *status, double *objective);

/* How many numbers a state has; for a name that is NULL or empty, the answer. */
int kronflow_length(kronflow_solver solver, const char *state, int64_t *length);
int kronflow_copy_answer(kronflow_solver solver, double *into, int64_t length);
int kronflow_copy_state(kronflow_solver solver, const char *state, double *into, int64_t length);

/* Call it before MPI_Finalize. */
int kronflow_close(kronflow_solver solver);

#ifdef __cplusplus
}
#endif

#endif
