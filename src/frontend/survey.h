// Looks at glimpses of a signal to learn what it holds: carriers, time slots or a plain pulse.
#pragma once

#include "dsp/carrier_search.h"
#include "frontend/columns.h"
#include "frontend/time_range.h"

typedef struct {
    double frequency_hz; // where it was first seen; 0 if it was not
    double doubt_hz;     // noise may have moved that by up to this
    bool is_bright;      // at times far larger than any pulse beside it, as a stray tone is not
    size_t channel;      // where it is strongest, among those that it may be taken from
    size_t guide;        // where to follow it
    double strength[SOURCE_MOST_CHANNELS];
    double amplitude; // the greatest seen
    double comb_hz;   // the spacing of the harmonics that it was one of there, or 0
    LampLine lamp;    // a harmonic of the mains that is strong enough to disturb it
} Sighting;

typedef struct {
    const SourceInfo *info;
    Columns columns;
    Carriers nominal;
    Sighting sightings[LED_COUNT];
    double mixing_share[SOURCE_MOST_CHANNELS]; // the greatest seen
    double clear_hz[LED_COUNT]; // a better pair, once a lamp has been seen on a carrier; else 0
} Survey;

// Adds what one glimpse shows of each carrier. The spectrum is scratch, of the glimpse's length.
void survey_glimpse(Survey *survey, Spectrum *spectrum, const float *frames);

// Looks for the nominal carriers, more closely if a first look misses one.
bool survey_carriers(Survey *survey, Part *part, Spectrum *spectrum, Error *error);

// Looks at one long stretch for carriers that a glimpse shows faintly, or not at all.
bool survey_faint(Survey *survey, const Part *part, Error *error);

// Looks for carriers at any frequency, in the reference if there is one. With `must_dominate`,
// only those count that are larger than the slow changes, as a stray tone on a plain pulse is not.
bool survey_anywhere(const Survey *survey, Part *part, Spectrum *spectrum, bool must_dominate,
                     Carriers *found, Error *error);

// The channel that shows the pattern best, or NO_CHANNEL.
bool survey_slots(const Survey *survey, Part *part, const SlotPattern *pattern, size_t *channel,
                  Error *error);
