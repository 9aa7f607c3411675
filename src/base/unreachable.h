/*
 * For the end of a switch in which every case returns.
 *
 * A switch on an enum lists every value and has no `default`, and the build makes a missing value
 * an error. So a new value stops the build at each place that has to handle it.
 */
#ifndef CCDTC_BASE_UNREACHABLE_H
#define CCDTC_BASE_UNREACHABLE_H

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

#define UNREACHABLE()                                                                              \
    (fprintf(stderr, "%s:%d: unreachable code was reached\n", __FILE__, __LINE__), abort())

#endif
