// Stands in for the one call that the offline commands make into devices/.
#include "devices/drive.h"

// It is asked only of a file that is about to be replaced, and the page writes to an empty folder.
bool drive_is_saved_in(const char *path) {
    (void)path;
    return false;
}
