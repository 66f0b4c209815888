// On the command line, an option says what a file is for. Files that are dropped on the page come
// with no such word.
#pragma once

#include "base/error.h"

// "capture", "markers", "description", "calibration" or "reference". NULL for a kind of sound file
// that only the program reads.
const char *file_role(const char *path, Error *error);
