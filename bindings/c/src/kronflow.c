#define _GNU_SOURCE
#include "kronflow.h"

#include <dlfcn.h>
#include <stdio.h>

#include "jvm.h"

static _Thread_local char message[MESSAGE_BYTES];

const char *kronflow_message(void) { return message; }

static int call(verb what, int64_t handle, int64_t number, const char *text, const void *data, int64_t count, int64_t *value) {
  if (count < 0 || (count > 0 && !data)) {
    snprintf(message, sizeof message, "an array is NULL, or its length is negative");
    return KRONFLOW_BAD_INPUT;
  }
  int64_t result = jvm_call(what, handle, number, text, data, count, message);
  if (result >= 0 && value) *value = result;
  return result < 0 ? (int)-result : KRONFLOW_OK;
}

int kronflow_open(const char *problem, const char *options, kronflow_solver *solver) {
  return call(OPEN, 0, 0, problem, options, 0, solver);
}

int kronflow_open_mpi(const char *problem, const char *options, intptr_t communicator, kronflow_solver *solver) {
  return call(OPEN_ON_RANKS, 0, communicator, problem, options, 0, solver);
}

/* Where handles are pointers, the library converts them. In MPICH, both languages have the same integer. */
int kronflow_open_mpi_fortran(const char *problem, const char *options, int communicator, kronflow_solver *solver) {
  int standard_abi = 0, minor;
  int (*abi_version)(int *, int *);
  *(void **)&abi_version = dlsym(RTLD_DEFAULT, "MPI_Abi_get_version");
  if (abi_version) abi_version(&standard_abi, &minor);
  void *(*convert)(int) = NULL;
  if (standard_abi > 0 || dlsym(RTLD_DEFAULT, "ompi_mpi_comm_world")) {
    *(void **)&convert = dlsym(RTLD_DEFAULT, standard_abi > 0 ? "MPI_Comm_fromint" : "MPI_Comm_f2c");
  }
  return kronflow_open_mpi(problem, options, convert ? (intptr_t)convert(communicator) : communicator, solver);
}

int kronflow_owned_agents(kronflow_solver solver, int32_t *agents, int64_t room, int64_t *count) {
  return call(OWNED, solver, 0, NULL, agents, room, count);
}

int kronflow_set_demand(kronflow_solver solver, const double *demands, int64_t length) {
  return call(SET, solver, 0, NULL, demands, length, NULL);
}

int kronflow_set_parameter(kronflow_solver solver, int group, const char *name, const double *values, int64_t length) {
  /* No name would mean the demand. */
  return call(SET, solver, group, name && *name ? name : " ", values, length, NULL);
}

int kronflow_step(kronflow_solver solver, int64_t steps) { return call(STEP, solver, steps, NULL, NULL, 0, NULL); }

int kronflow_solve(kronflow_solver solver, int *status, double *objective) {
  int64_t ending = 0;
  int code = call(SOLVE, solver, 0, NULL, objective, 0, &ending);
  if (code == KRONFLOW_OK && status) *status = (int)ending;
  return code;
}

int kronflow_length(kronflow_solver solver, const char *state, int64_t *length) {
  return call(LENGTH, solver, 0, state, NULL, 0, length);
}

int kronflow_copy_answer(kronflow_solver solver, double *into, int64_t length) {
  return kronflow_copy_state(solver, NULL, into, length);
}

int kronflow_copy_state(kronflow_solver solver, const char *state, double *into, int64_t length) {
  return call(COPY, solver, 0, state, into, length, NULL);
}

int kronflow_close(kronflow_solver solver) { return call(CLOSE, solver, 0, NULL, NULL, 0, NULL); }
