/* The one JVM of the process, and the one Java method that the library calls. */
#ifndef KRONFLOW_JVM_H
#define KRONFLOW_JVM_H

#include <stdint.h>

enum { MESSAGE_BYTES = 4096 };

/* In the order of NativeCalls.Verb. */
typedef enum { OPEN, OPEN_ON_RANKS, CLOSE, STEP, SOLVE, SET, LENGTH, COPY, OWNED } verb;

/* Starts the JVM if need be. A failure is minus its code, with its message in the buffer. */
int64_t jvm_call(verb what, int64_t handle, int64_t number, const char *text, const void *data, int64_t count, char *message);

#endif
