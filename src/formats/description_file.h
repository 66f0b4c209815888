// The description of a plain CSV table, kept beside it: light.csv has light.csv.json.
// It holds a checksum of the table, so it is never believed of another table of that name.
#pragma once

#include "base/constants.h"
#include "source/source.h"

#define DESCRIPTION_KEY "pulselock_description"

// False if the name does not fit.
bool description_path(const char *table_path, char path[PATH_SIZE]);

// Describes the table as it now is on disk. Does nothing for one that is no plain file.
bool description_save(const char *table_path, const SourceInfo *info, Error *error);

// Completes the info of the table that is open as `descriptor`. A description that is damaged or of
// another table is left out with a warning; one of a newer version is a failure.
bool description_load(const char *table_path, int descriptor, Source *table, Error *error);

// The description as JSON in ASCII, for the caller to free; NULL when memory runs out. `checksum`
// is NULL for a description that is stored inside the file that it describes.
char *description_text(const SourceInfo *info, const char *checksum);

// description_load for such a text. `name` says in a message where it came from.
bool description_parse(const char *text, const char *checksum, const char *name, Source *source,
                       Error *error);
