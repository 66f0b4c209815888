// Measures the carriers in the spectra of glimpses: where they are, how strong, and in which
// channel.
#pragma once

#include "frontend/request.h"
#include "frontend/time_range.h"

typedef struct {
    double frequency_hz;  // where it was first seen; 0 if it was not
    double doubt_hz;      // noise may have moved that by up to this
    bool is_bright;       // at times far larger than any pulse beside it, unlike a stray tone
    size_t channel;       // where it is strongest, among those that it may be taken from
    size_t still_channel; // from 1: it is stronger still there, but with no pulse; else 0
    bool awaits_finger;   // several channels have it, and none with a pulse so far
    bool is_flashing;     // there, its LED is lit for well under half of each cycle
    bool is_overtone;     // where it is greatest, it is a harmonic of a stronger line
    size_t guide;         // the channel in which to track its phase
    double strength[SOURCE_MOST_CHANNELS];
    double amplitude;     // the greatest seen
    double comb_hz;       // the spacing of the harmonics that it was one of there, or 0
    size_t pulse_channel; // from 1: the one that was seen to carry a pulse; else 0
    LampLine lamp;        // a harmonic of the mains that is strong enough to disturb it
} Sighting;

typedef struct {
    Carriers nominal; // where to look
    Sighting sightings[LED_COUNT];
    double mixing_share[SOURCE_MOST_CHANNELS]; // the greatest seen
    double clear_hz[LED_COUNT]; // a better pair, once a lamp has been seen on a carrier; else 0
} CarrierSurvey;

// Adds what one glimpse shows of each carrier. The spectrum is scratch, of the glimpse's length.
void survey_glimpse(CarrierSurvey *survey, const Request *request, Spectrum *spectrum,
                    const float *frames);

// Looks for the nominal carriers, more closely if a first look misses one.
bool survey_carriers(CarrierSurvey *survey, const Request *request, Part *part, Spectrum *spectrum,
                     Error *error);

// Looks at one long stretch for carriers that a glimpse shows faintly, or not at all.
bool survey_faint(CarrierSurvey *survey, const Request *request, const Part *part, Error *error);

// Looks for carriers at any frequency, in the reference if there is one. With `must_dominate`,
// they count only if they exceed the slow changes. That rules out a stray tone on a plain pulse.
// The spectrum is left holding the average of the glimpses.
bool survey_anywhere(const Request *request, Part *part, Spectrum *spectrum, bool must_dominate,
                     Carriers *found, Error *error);
