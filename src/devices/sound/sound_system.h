// Starts PortAudio, guards its calls with a lock and a time limit, and finds a device by name.
#pragma once

#include "devices/sound/portaudio_library.h"
#include "devices/sound/sound_card.h"

// Runs work(context) on a thread of its own, because any call of PortAudio may hang. As with
// worker_finish, false means that the context is gone: it is discarded, now or later.
bool sound_system_run(void (*work)(void *context), void *context, void (*discard)(void *context),
                      double limit_s, Error *error);

// PortAudio is not thread-safe: the calls below, and all of its own, go between these two.
void sound_system_lock(void);
void sound_system_unlock(void);

// Each successful start is matched by one Pa_Terminate.
bool sound_system_start(Error *error);

SoundCard sound_system_describe(PaDeviceIndex index);

// The device of this name, or the only one whose name holds it; paNoDevice on failure.
PaDeviceIndex sound_system_find(const char *name, bool is_input, Error *error);

// Fails if the user may not open the machine's sound cards.
bool sound_system_check_access(Error *error);
