#pragma once

/* Binds CUDD from a shared library, once for the process. Returns whether it is bound. */
int qc_cudd_bind(const char *path);
