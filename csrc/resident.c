/* The size of the process, as the system counts it. */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#ifdef __APPLE__
#include <mach/mach.h>
#include <malloc/malloc.h>
#elif defined(__GLIBC__)
#include <malloc.h>
#endif

#include "api/process.h"

size_t qc_resident(void) {
#ifdef __SANITIZE_ADDRESS__
    return 0; /* most of the size would be the sanitizer's */
#elif defined(__APPLE__)
    mach_task_basic_info_data_t task;
    mach_msg_type_number_t count = MACH_TASK_BASIC_INFO_COUNT;
    kern_return_t status = task_info(mach_task_self(), MACH_TASK_BASIC_INFO, (task_info_t)&task, &count);
    return status == KERN_SUCCESS ? task.resident_size : 0;
#else
    char text[64] = {0};
    int file = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
    if (file < 0) return 0;
    const char *second = read(file, text, sizeof text - 1) > 0 ? strchr(text, ' ') : NULL;
    close(file);
    return second ? strtoull(second, NULL, 10) * (size_t)sysconf(_SC_PAGESIZE) : 0;
#endif
}

static size_t room_below(size_t ceiling) {
    size_t resident = qc_resident();
    return resident < ceiling ? ceiling - resident : 0;
}

size_t qc_room(size_t ceiling, size_t wanted) {
    size_t room = room_below(ceiling);
    if (room >= wanted) return room;
#ifdef __APPLE__
    malloc_zone_pressure_relief(NULL, 0);
#elif defined(__GLIBC__)
    malloc_trim(0);
#endif
    return room_below(ceiling);
}
