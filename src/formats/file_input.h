// Feeds a whole file to a decoder.
#pragma once

#include "formats/decoder.h"

// A decoder for the whole file. NULL on failure.
Decoder *file_input_understand(int descriptor, const FileOptions *options, TablePurpose purpose,
                               Error *error);

typedef bool RowTaker(void *context, const Rows *rows, Error *error);

// Feeds the whole file to the decoder, and its rows to `take`.
bool file_input_decode(int descriptor, Decoder *decoder, Progress progress, RowTaker *take,
                       void *context, Error *error);
