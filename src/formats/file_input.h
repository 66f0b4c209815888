// Gets at the bytes of a file, or of a pipe, so that they can be read in any order.
#pragma once

#include "formats/decoder.h"

// A seekable descriptor of a file that is not empty. Standard input ("-") and pipes are copied to
// a temporary file first. Negative on failure, with the path in the message.
int file_input_open(const char *path, Error *error);

// A decoder for the whole file. NULL on failure.
Decoder *file_input_understand(int descriptor, const FileOptions *options, TablePurpose purpose,
                               Error *error);

typedef bool RowTaker(void *context, const Rows *rows, Error *error);

// Feeds the whole file to the decoder, and its rows to `take`.
bool file_input_decode(int descriptor, Decoder *decoder, Progress progress, RowTaker *take,
                       void *context, Error *error);
