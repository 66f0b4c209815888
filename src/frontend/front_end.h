// What goes into the front end and what comes out: options, light, and facts about the signal.
#pragma once

#include "dsp/carrier_search.h"
#include "dsp/lockin.h"
#include "dsp/slots.h"
#include "dsp/stray_line.h"
#include "formats/file.h"

typedef struct {
    size_t count; // 0: the capture's own record of them, else 500 and 327 Hz
    double hz[LED_COUNT];
    bool search_anywhere;
} Carriers;

// What is undone of a faulty bench's harm to the carriers. With none, the lock-in is linear.
typedef enum { REPAIRS_ALL, REPAIRS_BREAKS, REPAIRS_NONE } Repairs;

// All zeros is the default.
typedef struct {
    SignalKind signal;
    Carriers carriers;
    SlotPattern slots;                      // slot_count 0: the capture's own, else the usual one
    const char *red, *ir, *ppg, *reference; // columns, by name or by number from 1
    double from_s, to_s;                    // to_s 0: to the end
    bool all_channels;                      // every channel for every LED
    bool with_phase;
    bool expects_drive; // never take the signal for a plain pulse wave unless told so
    Repairs repairs;
    double tau_s, alpha, out_rate_hz;
    size_t order, harmonic;
    double wavelengths_nm[LED_COUNT]; // 0: the capture's own, else those usual for its signal
} SignalOptions;

// What the front end saw that may call for a warning. The diagnosis decides, and finds the words.
typedef struct {
    // Of a plain pulse wave:
    bool lacks_carriers;      // it was taken for one only because no drive showed
    double stray_hz;          // a line that was passed over because it carries no pulse, or 0
    size_t beating_columns;   // how many the one that is read was picked from; 0 if it was named
    bool are_colours_guessed; // red and IR were taken in the order of their columns
    // Of carriers:
    Carriers elsewhere;  // what the signal holds instead, if the nominal ones are not there
    double comb_hz;      // the spacing of a comb of harmonics that they are part of, or 0
    double mixing_share; // of the two with each other, in the channels that are read
    bool is_flashing;    // an LED is lit only by the tips of its drive, and so bends it sharply
    LampLine lamps[LED_COUNT];     // a harmonic of the mains that is strong enough to disturb each
    double lamp_shares[LED_COUNT]; // of each carrier's amplitude
    double clear_hz[LED_COUNT];    // a better pair, once there is such a harmonic; else 0
    double rate_factor;            // both stand at this multiple of where they should; else 0
    Breaks breaks;                 // lost samples and silent tones
    StrayLine strays[LED_COUNT];   // taken out from beside each carrier
    size_t still_channel;          // from 1: it has a carrier at its strongest but no pulse; else 0
    // Of time slots:
    double nominal_clock_hz;
    double blind_mains_hz; // mains whose flicker is in step with them, or 0
    // Of the channels:
    size_t best_channel[LED_COUNT]; // for each LED, as surveyed
    const SpanList *clipped;        // one list for each channel
} Observations;

// The plan for reading a signal, which the reading then keeps up to date.
// Its pointers and lists belong to the pipeline.
typedef struct {
    const SourceInfo *info; // the capture's description, completed
    SignalKind signal;
    size_t led_count;
    size_t lane_count; // one for each LED, red first; with all_channels, that for each channel
    Lane lanes[MOST_LANES];
    double out_rate_hz;
    double nominal_hz[LED_COUNT];
    double carriers_hz[LED_COUNT]; // as found; NaN for one that was not
    size_t harmonic;               // the lanes detect at this multiple of them
    size_t slot_count;
    double slot_clock_hz; // NaN unless multiplexed
    // The lock-in's filter; 0 sections and NaN for other signals.
    size_t order;
    double tau_s, noise_bandwidth_hz, settling_s;
    double duration_s; // of the frames so far, with any that were lost and put back
    SpanList clipped;  // in any channel that is read
    Observations seen;
} FrontEnd;

typedef struct {
    double start_s; // value i lies at start_s + i / out_rate_hz, with filter delay taken out
    size_t count;
    const float *amplitude[MOST_LANES];         // NaN in a gap
    const float *x[MOST_LANES], *y[MOST_LANES]; // only with_phase
} LightBlock;

typedef struct {
    // Returning false, with the error set, stops the pipeline.
    bool (*take)(void *context, const FrontEnd *front, const LightBlock *block, Error *error);
    void *context;
} LightSink;

// The carriers that the options and the source come to: what to drive, and what to look for.
Carriers carriers_resolve(Carriers asked, const SourceInfo *info);
