// The few names of POSIX that WASI lacks. The web build includes this before every file, so that
// those which know the operating system compile as they are.
#pragma once

#ifdef __wasi__

#include <sys/types.h>

#define F_DUPFD_CLOEXEC 1030
#define ACCESSPERMS 0777
#define DEFFILEMODE 0666

int mkostemp(char *pattern, int flags);
char *realpath(const char *path, char *resolved);
int fchmod(int descriptor, mode_t mode);
int flock(int descriptor, int operation);

#endif
