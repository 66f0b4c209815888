// Reads any audio file that libsndfile knows, this program's own recordings among them.
#pragma once

#include "source/source.h"

// Reads from the start of a seekable descriptor, which it takes over. `path` is for messages.
// On NULL the descriptor stays the caller's, and *is_audio tells a broken audio file (with an
// error) from another kind of file.
Source *audio_file_open(int descriptor, const char *path, bool *is_audio, Error *error);
