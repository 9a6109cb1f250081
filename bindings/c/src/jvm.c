#define _GNU_SOURCE
#include "jvm.h"

#include <dlfcn.h>
#include <jni.h>
#include <locale.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "kronflow.h"

enum { MAX_OPTIONS = 256, PATH_BYTES = 2048 };

static pthread_once_t once = PTHREAD_ONCE_INIT;
static JavaVM *vm;
static jclass calls;
static jmethodID entry;
static char failure[MESSAGE_BYTES];
static JavaVMOption options[MAX_OPTIONS];
static int option_count;

static const char *setting(const char *name, const char *fallback) {
  const char *value = getenv(name);
  return value && *value ? value : fallback;
}

static void add_option(const char *word) {
  if (option_count < MAX_OPTIONS) options[option_count++].optionString = strdup(word);
}

/* A site's own collector or share of the memory wins over ours. */
static int gives_way(const char *word) {
  const char *site = setting("JAVA_TOOL_OPTIONS", ""), *user = setting("KRONFLOW_JAVA_OPTS", "");
  if (strcmp(word, "-XX:+UseSerialGC") == 0) {
    const char *collectors[] = {"+UseG1GC", "+UseParallelGC", "+UseZGC", "+UseShenandoahGC"};
    for (size_t k = 0; k < sizeof collectors / sizeof *collectors; k++) {
      if (strstr(site, collectors[k]) || strstr(user, collectors[k])) return 1;
    }
  }
  return strstr(word, "MaxRAMPercentage") && strstr(site, "MaxRAMPercentage");
}

static int read_options(const char *home, const char *name) {
  char text[PATH_BYTES];
  snprintf(text, sizeof text, "%s/native-config/%s", home, name);
  FILE *file = fopen(text, "r");
  if (!file) {
    snprintf(failure, sizeof failure, "cannot read %s; set KRONFLOW_HOME to an unpacked Kronflow archive", text);
    return 0;
  }
  while (fgets(text, sizeof text, file)) {
    text[strcspn(text, "\r\n")] = 0;
    if (text[0] == '-' && !gives_way(text)) add_option(text);
  }
  fclose(file);
  return 1;
}

static int gather_options(void) {
  const char *home = setting("KRONFLOW_HOME", KRONFLOW_DEFAULT_HOME);
  if (!read_options(home, "jvm.args")) return 0;
#ifdef __linux__
  if (!read_options(home, "linux.args")) return 0;
#endif
  char text[PATH_BYTES];
  snprintf(text, sizeof text, "-Djava.class.path=%s/lib/kronflow.jar", home);
  add_option(text);
  /* The host keeps its own signals. */
  add_option("-Xrs");
  snprintf(text, sizeof text, "%s", setting("KRONFLOW_JAVA_OPTS", ""));
  char *rest;
  for (char *word = strtok_r(text, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) add_option(word);
  return 1;
}

/* The Java side must load the very library that the host uses. */
static void name_mpi_library(void) {
  Dl_info library;
  void *function = dlsym(RTLD_DEFAULT, "PMPI_Init_thread");
  if (function && dladdr(function, &library)) setenv("KRONFLOW_MPI_LIBRARY", library.dli_fname, 0);
}

static void *create(void *unused) {
  char path[PATH_BYTES];
  snprintf(path, sizeof path, "%s/lib/server/" KRONFLOW_JVM_LIBRARY, setting("KRONFLOW_JAVA_HOME", KRONFLOW_DEFAULT_JAVA));
  void *library = dlopen(path, RTLD_NOW | RTLD_GLOBAL);
  jint (*create_vm)(JavaVM **, void **, void *) = NULL;
  *(void **)&create_vm = library ? dlsym(library, "JNI_CreateJavaVM") : NULL;
  /* Only a Java that is new enough has this function, and an older one would exit over our options. */
  if (!create_vm || !dlsym(library, "JVM_IsStaticallyLinked")) {
    snprintf(failure, sizeof failure, "%s is no Java 25; set KRONFLOW_JAVA_HOME to one", path);
    return unused;
  }
  if (!gather_options()) return unused;
  name_mpi_library();
  JavaVMInitArgs arguments = {.version = JNI_VERSION_21, .nOptions = option_count, .options = options};
  JNIEnv *env;
  if (create_vm(&vm, (void **)&env, &arguments) != JNI_OK) {
    snprintf(failure, sizeof failure, "the JVM did not start; check KRONFLOW_JAVA_OPTS");
    return unused;
  }
  jclass found = (*env)->FindClass(env, "org/kronflow/cli/NativeCalls");
  calls = found ? (*env)->NewGlobalRef(env, found) : NULL;
  entry = calls ? (*env)->GetStaticMethodID(env, calls, "call", "(IJJJJJJJ)J") : NULL;
  if (!entry) snprintf(failure, sizeof failure, "KRONFLOW_HOME holds no Kronflow that this library can call");
  (*env)->ExceptionClear(env);
  (*vm)->DetachCurrentThread(vm);
  return unused;
}

/* The JVM should not start on a process's first thread. It also sets the locale, which belongs to the host. */
static void start(void) {
  char *locale = strdup(setlocale(LC_ALL, NULL));
  pthread_t thread;
  if (pthread_create(&thread, NULL, create, NULL) == 0) {
    pthread_join(thread, NULL);
  } else {
    snprintf(failure, sizeof failure, "cannot start a thread for the JVM");
  }
  setlocale(LC_ALL, locale);
  free(locale);
}

int64_t jvm_call(verb what, int64_t handle, int64_t number, const char *text, const void *data, int64_t count, char *message) {
  pthread_once(&once, start);
  JNIEnv *env;
  if (!entry || (*vm)->AttachCurrentThreadAsDaemon(vm, (void **)&env, NULL) != JNI_OK) {
    snprintf(message, MESSAGE_BYTES, "%s", entry ? "this thread cannot join the JVM" : failure);
    return -KRONFLOW_FAILED;
  }
  jlong result = (*env)->CallStaticLongMethod(env, calls, entry, (jint)what, (jlong)handle, (jlong)number, (jlong)(intptr_t)text,
                                              (jlong)(intptr_t)data, (jlong)count, (jlong)(intptr_t)message, (jlong)MESSAGE_BYTES);
  if ((*env)->ExceptionCheck(env)) {
    (*env)->ExceptionClear(env);
    snprintf(message, MESSAGE_BYTES, "the JVM ran out of memory or stack");
    return -KRONFLOW_FAILED;
  }
  return result;
}
