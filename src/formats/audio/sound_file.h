// libsndfile on a descriptor that it neither moves nor closes, safe to open on any thread.
#pragma once

#include <sndfile.h>
#include <stdbool.h>

typedef struct {
    SNDFILE *handle;
    SF_INFO header;
    int descriptor;
    bool is_unfinished; // a WAV file whose writer never filled in the lengths; set before opening
    sf_count_t position;
    int system_error;  // errno of the first failed read or write, or 0
    char refusal[256]; // libsndfile's reason for not opening
} SoundFile;

// For SFM_WRITE, fill in `header` first. The SoundFile must stay where it is until it is closed.
bool sound_file_open(SoundFile *file, int descriptor, int mode);

// Harmless on a closed or all-zero SoundFile.
void sound_file_close(SoundFile *file);
