// Turns the bytes of a text table or a serial stream into repaired rows, for files and ports alike.
#pragma once

#include "formats/table/layout/layout.h"

enum { DECODER_MOST_FED = LINES_MOST_ADDED };

typedef struct Decoder Decoder;

// Understands a stream from its first bytes, which are then to be fed like the rest.
// `is_whole`: there are no more. NULL on failure.
Decoder *decoder_create(const unsigned char *head, size_t size, bool is_whole,
                        const FileOptions *options, TablePurpose purpose, Error *error);

// The format, the channels, and the rate if a header states one.
const SourceInfo *decoder_info(const Decoder *decoder);

const Timing *decoder_timing(const Decoder *decoder);

// Takes at most DECODER_MOST_FED bytes; none at all means the end of the stream. Sets `ready` to
// the rows that are now final; they are the decoder's, and valid until the next call.
bool decoder_feed(Decoder *decoder, const unsigned char *bytes, size_t size, Rows *ready,
                  Error *error);

// What to add to all of a channel's values so far: see counter_lift.
double decoder_lift(const Decoder *decoder, size_t channel);

// The first clock time, from which the rows' times count.
Stamp decoder_first_stamp(const Decoder *decoder);

// Adds what was ambiguous, and what has been dropped so far.
void decoder_warn(const Decoder *decoder, Warnings *warnings);

// Accepts NULL.
void decoder_destroy(Decoder *decoder);
