#include "devices/device.h"

#include "base/os/clock.h"

#include <grp.h>
#include <sys/stat.h>

// Far above any device's block of samples, and it leaves time to close within 3 s in all.
static const double FROZEN_S = 1.5;

// A device that was asleep takes longer over its first block.
static const double WAKING_S = 2.5;

bool device_is_frozen(Watchdog *watchdog, uint64_t frame_count, double rate_hz) {
    double limit_s = (frame_count > 0 ? FROZEN_S : WAKING_S) + 2 / rate_hz;
    return watchdog_still_s(watchdog, frame_count, clock_now_s()) > limit_s;
}

bool device_fail_forbidden(const char *path, Error *error) {
    struct stat status;
    struct group entry;
    struct group *group = NULL;
    char members[16384];
    if (stat(path, &status) == 0 && status.st_gid != 0 && (status.st_mode & S_IWGRP) != 0) {
        getgrgid_r(status.st_gid, &entry, members, sizeof members, &group);
    }
    if (group == NULL) {
        return fail(error,
                    "you may not open %s: have it given to a group of yours with a udev rule "
                    "(on Debian, iocard for comedi boards and audio for sound cards)",
                    path);
    }
    return fail(error,
                "you may not open %s: join the group %s (sudo adduser $USER %s) and log in again",
                path, group->gr_name, group->gr_name);
}
