#include "devices/sound/portaudio_library.h"

#include "base/array.h"

#include <pthread.h>

PortAudio portaudio;
static bool is_loaded;

static void load(void) {
    const LibraryFunction functions[] = {
        LIBRARY_FUNCTION(portaudio, Pa_CloseStream),
        LIBRARY_FUNCTION(portaudio, Pa_GetDefaultInputDevice),
        LIBRARY_FUNCTION(portaudio, Pa_GetDefaultOutputDevice),
        LIBRARY_FUNCTION(portaudio, Pa_GetDeviceCount),
        LIBRARY_FUNCTION(portaudio, Pa_GetDeviceInfo),
        LIBRARY_FUNCTION(portaudio, Pa_GetErrorText),
        LIBRARY_FUNCTION(portaudio, Pa_GetHostApiInfo),
        LIBRARY_FUNCTION(portaudio, Pa_GetLastHostErrorInfo),
        LIBRARY_FUNCTION(portaudio, Pa_GetStreamInfo),
        LIBRARY_FUNCTION(portaudio, Pa_Initialize),
        LIBRARY_FUNCTION(portaudio, Pa_IsStreamActive),
        LIBRARY_FUNCTION(portaudio, Pa_OpenStream),
        LIBRARY_FUNCTION(portaudio, Pa_StartStream),
        LIBRARY_FUNCTION(portaudio, Pa_StopStream),
        LIBRARY_FUNCTION(portaudio, Pa_Terminate),
    };
    is_loaded = shared_library_load("libportaudio.so.2", functions, COUNT_OF(functions));
}

bool portaudio_load(Error *error) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load);
    return is_loaded ||
           fail(error, "sound cards need PortAudio: install it (apt install libportaudio2)");
}
