#include "api/process.h"

#include <signal.h>
#include <stddef.h>
#include <unistd.h>

static pid_t command;

static void report(int number) {
    static const char message[] = "qcheck: internal error: the process crashed in native code\n"
                                  "This is a bug in qcheck, not a verdict. Please report it.\n";
    if (getpid() != command) { /* a batch's worker: its parent says which pair it was, and which signal */
        signal(number, SIG_DFL);
        raise(number);
        return;
    }
    ssize_t written = write(STDERR_FILENO, message, sizeof message - 1);
    (void)written;
    _exit(2);
}

void qc_crash_exit_as_error(void) {
    static char spare[1 << 16]; /* the handler needs a stack even when the fault is that there is none left */
    static const int faults[] = {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT};
    stack_t stack;
    command = getpid();
    if (sigaltstack(NULL, &stack) == 0 && (stack.ss_flags & SS_DISABLE))
        sigaltstack(&(stack_t){.ss_sp = spare, .ss_size = sizeof spare}, NULL);
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        struct sigaction old, action = {.sa_handler = report, .sa_flags = SA_ONSTACK};
        /* A sanitizer or Python's faulthandler says more, so its handler stays. */
        if (sigaction(faults[i], NULL, &old) == 0 && old.sa_handler == SIG_DFL) sigaction(faults[i], &action, NULL);
    }
}
