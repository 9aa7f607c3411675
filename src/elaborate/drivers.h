/*
 * Reads the `driver` sections: the codes and timing of the circuits between the FPGA and the
 * sensor.
 */
#ifndef CCDTC_ELABORATE_DRIVERS_H
#define CCDTC_ELABORATE_DRIVERS_H

#include "elaborate/scope.h"

/*
 * Gives each pin the driver from the outermost file that has one for it. Warns of `driver-replaced`
 * where that loses something that an inner driver gives.
 */
void drivers_elaborate(Scope *top);

/* Refuses a mode whose consts would give a driver other times than those that are proved. */
void drivers_check_mode(Scope *scope);

#endif
