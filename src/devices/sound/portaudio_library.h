// PortAudio's calls. It brings ALSA and JACK along, so it is loaded only when a card is needed.
#pragma once

#include "base/error.h"
#include "base/os/shared_library.h"

#include <portaudio.h>

typedef struct {
    LIBRARY_MEMBER(Pa_CloseStream);
    LIBRARY_MEMBER(Pa_GetDefaultInputDevice);
    LIBRARY_MEMBER(Pa_GetDefaultOutputDevice);
    LIBRARY_MEMBER(Pa_GetDeviceCount);
    LIBRARY_MEMBER(Pa_GetDeviceInfo);
    LIBRARY_MEMBER(Pa_GetErrorText);
    LIBRARY_MEMBER(Pa_GetHostApiInfo);
    LIBRARY_MEMBER(Pa_GetLastHostErrorInfo);
    LIBRARY_MEMBER(Pa_GetStreamInfo);
    LIBRARY_MEMBER(Pa_Initialize);
    LIBRARY_MEMBER(Pa_IsStreamActive);
    LIBRARY_MEMBER(Pa_OpenStream);
    LIBRARY_MEMBER(Pa_StartStream);
    LIBRARY_MEMBER(Pa_StopStream);
    LIBRARY_MEMBER(Pa_Terminate);
} PortAudio;

// Filled once portaudio_load has succeeded.
extern PortAudio portaudio;

bool portaudio_load(Error *error);
