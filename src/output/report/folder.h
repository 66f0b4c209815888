// Puts a report's files into its folder: all of them or none.
#pragma once

#include "base/constants.h"
#include "output/report/report.h"

#include <stdio.h>

// Writes the line of the page that names each other file with a hash of its bytes. By it a later
// report knows which files are this one's, and which somebody has put there or edited.
void folder_write_contents(FILE *stream, const Report *reports, size_t count);

// False if the path does not fit.
bool folder_path(const char *folder, const char *name, char path[PATH_SIZE], Error *error);

// Creates the folder if need be. Removes what an earlier report left that this one does not
// replace, unless it has been changed since.
bool folder_save(const char *folder, const Report *reports, size_t count, Error *error);
