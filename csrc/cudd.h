/* The functions of CUDD 3.0 that the methods need, bound at run time. */
#pragma once
#include <stddef.h>

typedef struct DdManager DdManager;
typedef struct DdNode DdNode;
typedef DdNode *(*qc_cudd_operator)(DdManager *, DdNode **, DdNode **);
typedef void (*qc_cudd_handler)(size_t);

enum { QC_CUDD_REORDER_SIFT = 4 };

#define QC_CUDD_FUNCTIONS(F) \
    F(DdManager *, Init, unsigned, unsigned, unsigned, unsigned, size_t) \
    F(void, Quit, DdManager *) \
    F(qc_cudd_handler, InstallOutOfMemoryHandler, qc_cudd_handler) \
    F(qc_cudd_handler, RegisterOutOfMemoryCallback, DdManager *, qc_cudd_handler) \
    F(void, OutOfMemSilent, size_t) \
    F(void, RegisterTerminationCallback, DdManager *, int (*)(const void *), void *) \
    F(size_t, SetMaxMemory, DdManager *, size_t) \
    F(void, SetMaxLive, DdManager *, unsigned) \
    F(void, SetMinHit, DdManager *, unsigned) \
    F(void, SetSiftMaxSwap, DdManager *, int) \
    F(size_t, ReadMemoryInUse, DdManager *) \
    F(unsigned, ReadCacheSlots, DdManager *) \
    F(unsigned, ReadKeys, DdManager *) \
    F(unsigned, ReadDead, DdManager *) \
    F(int, ReadPerm, DdManager *, int) \
    F(int, ReduceHeap, DdManager *, int, int) \
    F(DdNode *, ReadZero, DdManager *) \
    F(DdNode *, addConst, DdManager *, double) \
    F(DdNode *, addIthVar, DdManager *, int) \
    F(DdNode *, addIte, DdManager *, DdNode *, DdNode *, DdNode *) \
    F(DdNode *, addApply, DdManager *, qc_cudd_operator, DdNode *, DdNode *) \
    F(double, ReadCacheLookUps, DdManager *) \
    F(DdNode *, ReadOne, DdManager *) \
    F(DdNode *, bddIthVar, DdManager *, int) \
    F(DdNode *, bddNewVarAtLevel, DdManager *, int) \
    F(DdNode *, bddAnd, DdManager *, DdNode *, DdNode *) \
    F(DdNode *, bddXor, DdManager *, DdNode *, DdNode *) \
    F(DdNode *, bddIte, DdManager *, DdNode *, DdNode *, DdNode *) \
    F(DdNode *, bddPermute, DdManager *, DdNode *, int *) \
    F(int, bddLeq, DdManager *, DdNode *, DdNode *) \
    F(DdNode *, Cofactor, DdManager *, DdNode *, DdNode *) \
    F(DdNode *, Eval, DdManager *, DdNode *, int *) \
    F(DdNode *, ShortestPath, DdManager *, DdNode *, int *, int *, int *) \
    F(int, SupportIndices, DdManager *, DdNode *, int **) \
    F(int, SharingSize, DdNode **, int) \
    F(void, Ref, DdNode *) \
    F(void, RecursiveDeref, DdManager *, DdNode *) \
    F(int, IsConstant, DdNode *) \
    F(unsigned, NodeReadIndex, DdNode *) \
    F(DdNode *, T, DdNode *) \
    F(DdNode *, E, DdNode *) \
    F(double, V, DdNode *)

#define QC_CUDD_MEMBER(result, name, ...) result (*name)(__VA_ARGS__);

typedef struct {
    QC_CUDD_FUNCTIONS(QC_CUDD_MEMBER)
} qc_cudd_library;

extern qc_cudd_library qc_cudd;
