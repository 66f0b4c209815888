// What makes a float WAV file a recording: a comment that describes it, and coded samples.
//
// A sample is stored divided by a power of two, which loses nothing and keeps it within the +-1
// of audio programs. A missing sample is stored as negative zero, which they play as silence.
#pragma once

#include "source/source.h"

// libsndfile drops a comment of more than 2045 bytes when it reads the file.
enum { RECORDING_COMMENT_SIZE = 2000 };

// Writes the comment, a JSON object. Channel names are shortened where they would not fit.
bool recording_describe(const SourceInfo *info, double full_scale,
                        char comment[RECORDING_COMMENT_SIZE], Error *error);

// Completes `info`, which holds what the header says, from a file's comment. Sets *full_scale,
// to 0 if this is no recording. Fails on a damaged description or one of a newer version.
bool recording_understand(const char *comment, const char *path, SourceInfo *info,
                          double *full_scale, Error *error);

// The whole number that stands for a rate in the header.
int recording_header_rate(double rate_hz);

void recording_encode(const float *values, size_t count, double full_scale, float *stored);
void recording_decode(float *samples, size_t count, double full_scale);
