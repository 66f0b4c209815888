// Applies a board's calibration file, and finds how its samples convert to volts.
#include "devices/daq/daq.h"

#ifdef HAVE_COMEDI

#include "devices/daq/setup.h"

#include <stdlib.h>
#include <unistd.h>

// A calibration holds a polynomial for the program to apply, or settings for the board's trimmers.
static bool calibrate_channel(const DaqDevice *device, const comedi_calibration_t *calibration,
                              size_t index, DaqPlan *plan) {
    unsigned channel = CR_CHAN(plan->channel_list[index]);
    unsigned range = CR_RANGE(plan->channel_list[index]);
    if (calibration != NULL) {
        if (comedi_get_softcal_converter(device->subdevice, channel, range, COMEDI_TO_PHYSICAL,
                                         calibration, &plan->to_volts[index]) == 0) {
            return true;
        }
        plan->lacks_calibration |=
            comedi_apply_parsed_calibration(device->handle, device->subdevice, channel, range,
                                            CR_AREF(plan->channel_list[index]), calibration) < 0;
    }
    int flags = comedi_get_subdevice_flags(device->handle, device->subdevice);
    plan->lacks_calibration |= (flags & SDF_SOFT_CALIBRATED) != 0;
    return comedi_get_hardcal_converter(device->handle, device->subdevice, channel, range,
                                        COMEDI_TO_PHYSICAL, &plan->to_volts[index]) == 0;
}

bool daq_calibrate(const DaqDevice *device, DaqPlan *plan, Error *error) {
    char *path = comedi_get_default_calibration_path(device->handle);
    bool has_file = path != NULL && access(path, F_OK) == 0;
    comedi_calibration_t *calibration = has_file ? comedi_parse_calibration_file(path) : NULL;
    bool is_done = !has_file || calibration != NULL ||
                   fail(error,
                        "cannot read the board's calibration in %s: calibrate it again with "
                        "comedi_calibrate or comedi_soft_calibrate, or remove the file",
                        path);
    for (size_t i = 0; is_done && i < plan->command.chanlist_len; i++) {
        is_done = calibrate_channel(device, calibration, i, plan) ||
                  daq_fail(device, comedi_errno(), error);
    }
    if (calibration != NULL) {
        comedi_cleanup_calibration(calibration);
    }
    free(path);
    return is_done;
}

#endif
