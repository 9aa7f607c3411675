#include "fpga/ice40_advice.h"

#include "base/minmax.h"
#include "fpga/ice40_clocks.h"
#include "fpga/ice40_parts.h"

/* Another tick gives another circuit, which may be slower than the one that was measured. */
static const double safety_factor = 0.85;

/* What is left of a sequencer's speed when its gear is doubled, at worst: docs/performance.md. */
static const double gear_factor = 2.0 / 3;

enum { MAX_GEAR = 8 };

typedef struct TickChoice {
    unsigned gear;
    Rat tick; /* in Hz; NULL if none works at this gear */
    Rat miss; /* how far it is from the description's tick */
    const Ice40Pll *pll;
} TickChoice;

/* The fastest nominal clocks that should meet their timing. */
typedef struct SpeedEstimate {
    double core_mhz, ddr_mhz;
    unsigned gear; /* for which `core_mhz` holds */
} SpeedEstimate;

static SpeedEstimate estimate_speed(const FpgaTarget *target, double core_mhz, double ddr_mhz) {
    const Ice40Series *series = ice40_series(target->part);
    Rat tolerance = target->clock_error.tolerance;
    double drift = 1 + (tolerance ? rat_to_double(tolerance) : 0);
    SpeedEstimate speed = {series->core_mhz / drift, series->ddr_mhz / drift, 1};
    if (core_mhz > 0) {
        speed.core_mhz = core_mhz * safety_factor;
        speed.gear = target->gear;
    }

    /* DDR outputs that met their timing can keep their clock, whatever the margin was. */
    double present_mhz = rat_to_double(target->output_clock) / 1e6;
    if (ddr_mhz > 0)
        speed.ddr_mhz = MAX_OF(ddr_mhz * safety_factor, ddr_mhz >= present_mhz ? present_mhz : 0);
    return speed;
}

static TickChoice choose_tick(Arena *arena, const FpgaTarget *target, unsigned gear,
                              SpeedEstimate speed) {
    double core_mhz = speed.core_mhz;
    for (unsigned lower = speed.gear; lower < gear; lower *= 2)
        core_mhz *= gear_factor;
    unsigned ticks = ticks_per_output_clock(gear);
    double ceiling_mhz = gear == 1 ? core_mhz : MIN_OF(core_mhz * gear / ticks, speed.ddr_mhz);
    Rat wanted = rat_scale(arena, target->core_clock, target->gear);
    Ice40Clock clock =
        ice40_nearest_clock(arena, target, rat_div(arena, wanted, rat_int(arena, ticks)),
                            rat_int(arena, (int64_t)(ceiling_mhz * 1e6) + 1));
    if (!clock.output)
        return (TickChoice){.gear = gear};
    Rat tick = rat_scale(arena, clock.output, ticks);
    return (TickChoice){gear, tick, rat_abs(arena, rat_sub(arena, tick, wanted)), clock.pll};
}

/* The tick as an exact expression, such as "12 MHz * 53 / 32". */
static const char *exact_tick_text(Arena *arena, const FpgaTarget *target, TickChoice choice) {
    const Ice40Pll *pll = choice.pll;
    if (!pll)
        return format(arena, "%s MHz", megahertz(arena, choice.tick));
    return format(arena, "%s MHz * %u / %u", megahertz(arena, target->design->board->oscillator),
                  (pll->divf + 1) * ticks_per_output_clock(choice.gear),
                  (pll->divr + 1) << pll->divq);
}

static void offer(Diag *diag, const FpgaTarget *target, TickChoice choice) {
    Arena *arena = diag->arena;
    if (rat_sign(choice.miss) == 0)
        diag_help(diag, "this tick should work with --gear %u", choice.gear);
    else
        diag_help(diag, "a tick of %s should work with --gear %u; write 'tick %s;'",
                  quantity_text(arena, choice.tick, DIM_FREQUENCY), choice.gear,
                  exact_tick_text(arena, target, choice));
}

/* Offers the nearest tick at any gear, and the nearest at the present gear if that is another. */
void ice40_advise_clocks(Diag *diag, const FpgaTarget *target, double core_mhz, double ddr_mhz) {
    Arena *arena = diag->arena;
    SpeedEstimate speed = estimate_speed(target, core_mhz, ddr_mhz);
    TickChoice present = choose_tick(arena, target, target->gear, speed);
    TickChoice best = present;
    for (unsigned gear = 1; gear <= MAX_GEAR; gear *= 2) {
        TickChoice choice = choose_tick(arena, target, gear, speed);
        if (choice.tick && (!best.tick || rat_compare(choice.miss, best.miss) < 0))
            best = choice;
    }
    if (best.tick)
        offer(diag, target, best);
    if (present.tick && present.gear != best.gear)
        offer(diag, target, present);
    if (!best.tick)
        diag_help(diag, "no tick and gear are likely to work with this oscillator");
}
