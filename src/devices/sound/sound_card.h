// Opens, closes and lists PortAudio streams for line-in and the LED drive. No call hangs or prints.
#pragma once

#include "base/error.h"

#include <stddef.h>

// Runs on PortAudio's thread, so it may not allocate, lock or do I/O. `frames` are to be read for
// an input and filled for an output. `follows_loss` is set if the device has just lost frames.
// Returning false ends the stream once what was given has been played; until then the calls go on.
typedef bool SoundCallback(void *context, float *frames, size_t count, bool follows_loss);

typedef struct {
    char name[256];
    char system[32]; // "ALSA", "JACK Audio Connection Kit"
    size_t input_count, output_count;
    double rate_hz; // the usual one; of an open stream, the one in use
    bool is_default_input, is_default_output;
} SoundCard;

typedef struct {
    const char *name; // part of it; NULL for the default device
    bool is_input;
    size_t least_channels, most_channels;
    double rate_hz; // tried first; 0 for the device's own
    // Makes the callback's context once the stream's shape is known. NULL, with an error, refuses.
    // It runs on another thread, perhaps after sound_stream_open has given up, so `plan` is copied.
    void *(*create)(const void *plan, double rate_hz, size_t channel_count, Error *error);
    const void *plan;
    size_t plan_size;
    SoundCallback *callback;
    void (*destroy)(void *context);
} SoundRequest;

typedef struct SoundStream SoundStream;

// Opens and starts a stream. NULL on failure.
SoundStream *sound_stream_open(const SoundRequest *request, Error *error);

const SoundCard *sound_stream_card(const SoundStream *stream);
void *sound_stream_context(const SoundStream *stream);

// Stops the stream and destroys its context, within 0.6 s. An output first gets a moment to end
// through its callback. Accepts NULL.
void sound_stream_close(SoundStream *stream);

// Calls `visit` for each device. Fails if the sound system does not answer, or is forbidden.
bool sound_card_list(void (*visit)(void *context, const SoundCard *card), void *context,
                     Error *error);
