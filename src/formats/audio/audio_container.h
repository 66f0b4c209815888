// Checks an audio file's signature and stated length, where libsndfile guesses or keeps quiet.
#pragma once

#include <stdbool.h>

typedef struct {
    bool is_audio;      // it has the signature of an audio format
    bool is_look_alike; // libsndfile would take it for audio on too little evidence
    bool is_unfinished; // a WAV file that says it is only a header, and is much longer
    bool is_cut;        // it is shorter than it says
} AudioContainer;

AudioContainer audio_container_probe(int descriptor, const char *path);
