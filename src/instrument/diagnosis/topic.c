#include "instrument/diagnosis/topic.h"

Topic warning_topic(WarningCode code) {
    switch (code) {
    case WARNING_GAP:
    case WARNING_TRUNCATED:
    case WARNING_UNEVEN_TIMING:
    case WARNING_DROPPED:
    case WARNING_RATE_CHANGED:
    case WARNING_CARRIER_OFFSET:
    case WARNING_WRONG_RATE:
    case WARNING_LOST_SAMPLES:
    case WARNING_DRIVE_OFF:
        return TOPIC_SAMPLES;
    case WARNING_NO_PULSE:
    case WARNING_MOTION:
    case WARNING_TOO_SHORT:
    case WARNING_IRREGULAR:
    case WARNING_MAINS_ALIAS:
    case WARNING_SLOW_FILTER:
        return TOPIC_PULSE;
    case WARNING_SWAPPED:
    case WARNING_NO_DC:
    case WARNING_ONE_LED:
    case WARNING_NO_RATIO:
    case WARNING_OUT_OF_RANGE:
    case WARNING_GAIN_DEPENDENT:
    case WARNING_STEP:
        return TOPIC_OXYGEN;
    case WARNING_NO_BREATHING:
        return TOPIC_BREATHING;
    default:
        return TOPIC_LIGHT;
    }
}
