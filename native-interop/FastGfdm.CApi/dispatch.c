/*
 * The library that hosts link with. NativeAOT fixes the instruction set when it compiles, so the solver is built once for each level
 * of x86-64, and this forwards every call to the best build that the processor can run.
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fenv.h>
#include <limits.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "fastgfdm.h"

/* functions.inc, which build.sh makes from the header, has a line FUNCTION(name, (parameters), (arguments)) for each function. */
static struct {
#define FUNCTION(name, parameters, arguments) int (*name) parameters;
#include "functions.inc"
#undef FUNCTION
    const char *(*fastgfdm_last_error)(void);
} engine;

/* Why no build could be loaded; empty if one was. */
static char failure[PATH_MAX + 256];
static char folder[PATH_MAX];
static pthread_once_t once = PTHREAD_ONCE_INIT;

/* Runs at once, since the loader may know this library by a relative path, and the host may change its working folder. */
__attribute__((constructor)) static void find_folder(void)
{
    Dl_info self;
    if (dladdr(folder, &self) && realpath(self.dli_fname, folder))
        *strrchr(folder, '/') = '\0';
}

static void *open_build(const char *level)
{
    char path[PATH_MAX + 64];
    snprintf(path, sizeof path, "%s/libfastgfdm-%s.so", folder, level);
    if (access(path, F_OK) != 0) {
        snprintf(failure, sizeof failure, "%s is missing; install it with the rest of the library", path);
        return NULL;
    }
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    snprintf(failure, sizeof failure, "%s", library ? "" : dlerror());
    return library;
}

static void *open_best_build(void)
{
#ifdef __x86_64__
    /* These tests also ask whether the operating system saves the wide registers. */
    __builtin_cpu_init();
    void *library = NULL;
    snprintf(failure, sizeof failure, "this processor is too old: FastGfdm needs x86-64-v2, that is SSE4.2 and POPCNT");
    if (__builtin_cpu_supports("x86-64-v4"))
        library = open_build("x86-64-v4");
    if (!library && __builtin_cpu_supports("x86-64-v3"))
        library = open_build("x86-64-v3");
    if (!library && __builtin_cpu_supports("x86-64-v2"))
        library = open_build("x86-64-v2");
    return library;
#else
    return open_build("armv8-a");
#endif
}

static void load(void)
{
    struct sigaction on_broken_pipe;
    sigaction(SIGPIPE, NULL, &on_broken_pipe);
    void *library = open_best_build();
#define FUNCTION(name, parameters, arguments)                         \
    if (library && !(*(void **)&engine.name = dlsym(library, #name))) \
        snprintf(failure, sizeof failure, "the files in %s are of different versions: " #name " is missing", folder);
#include "functions.inc"
    FUNCTION(fastgfdm_last_error, (void), ())
#undef FUNCTION

    /* The first call starts the runtime, which would have the whole process ignore SIGPIPE. */
    if (!failure[0])
        engine.fastgfdm_free(NULL);
    sigaction(SIGPIPE, &on_broken_pipe, NULL);
}

/*
 * The solver computes with infinities and NaN in unused lanes, and relies on rounding to nearest. So it gets the default floating-point
 * environment, and the host gets its own back, with its traps and flags as they were.
 */
#define FUNCTION(name, parameters, arguments)                                      \
    int name parameters                                                            \
    {                                                                              \
        fenv_t host;                                                               \
        fegetenv(&host);                                                           \
        fesetenv(FE_DFL_ENV);                                                      \
        pthread_once(&once, load);                                                 \
        int status = failure[0] ? FASTGFDM_UNAVAILABLE : engine.name arguments;    \
        fesetenv(&host);                                                           \
        return status;                                                             \
    }
#include "functions.inc"

const char *fastgfdm_last_error(void)
{
    /* This may be the host's first call. Any of the others loads the engine. */
    fastgfdm_free(NULL);
    return failure[0] ? failure : engine.fastgfdm_last_error();
}
