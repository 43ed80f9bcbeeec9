#include "cudd.h"

#include <dlfcn.h>
#include <pthread.h>

#include "api/cudd.h"
#include "runtime.h"

qc_cudd_library qc_cudd;

static bool bind_all(void *library) {
    qc_cudd_library found;
#define BIND(result, name, ...) \
    if (!(found.name = (result (*)(__VA_ARGS__))dlsym(library, "Cudd_" #name))) return false;
    QC_CUDD_FUNCTIONS(BIND)
    qc_cudd = found;
    /* By default a failed malloc calls exit(1), which would read as a verdict. */
    qc_cudd.InstallOutOfMemoryHandler(qc_cudd.OutOfMemSilent);
    return true;
}

int qc_cudd_bind(const char *path) {
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&lock);
    if (!qc_cudd.Init) {
        void *library = dlopen(path, RTLD_LAZY | RTLD_LOCAL);
        if (library && !bind_all(library)) dlclose(library);
    }
    bool bound = qc_cudd.Init;
    pthread_mutex_unlock(&lock);
    return bound;
}
