/* The smaller and the larger of two numbers. Each argument is evaluated once. */
#ifndef CCDTC_BASE_MINMAX_H
#define CCDTC_BASE_MINMAX_H

/* NOLINTBEGIN(bugprone-macro-parentheses) */
#define DEFINE_MIN_MAX(name, Type)                                                                 \
    static inline Type min_of_##name(Type a, Type b) {                                             \
        return a < b ? a : b;                                                                      \
    }                                                                                              \
    static inline Type max_of_##name(Type a, Type b) {                                             \
        return a > b ? a : b;                                                                      \
    }
/* NOLINTEND(bugprone-macro-parentheses) */

DEFINE_MIN_MAX(int, int)
DEFINE_MIN_MAX(long, long)
DEFINE_MIN_MAX(long_long, long long)
DEFINE_MIN_MAX(unsigned, unsigned)
DEFINE_MIN_MAX(unsigned_long, unsigned long)
DEFINE_MIN_MAX(unsigned_long_long, unsigned long long)
DEFINE_MIN_MAX(double, double)

/* clang-format off */
#define FOR_TYPE_OF(value, function)                                                               \
    _Generic(value,                                                                                \
        int: function##_int,                                                                       \
        long: function##_long,                                                                     \
        long long: function##_long_long,                                                           \
        unsigned: function##_unsigned,                                                             \
        unsigned long: function##_unsigned_long,                                                   \
        unsigned long long: function##_unsigned_long_long,                                         \
        double: function##_double)
/* clang-format on */

/* The result has the type of `a + b`. */
#define MIN_OF(a, b) FOR_TYPE_OF((a) + (b), min_of)(a, b)
#define MAX_OF(a, b) FOR_TYPE_OF((a) + (b), max_of)(a, b)

#endif
