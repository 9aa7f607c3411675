#include "capture/channel_map.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "trace/vcd.h"

enum { MAX_LISTED = 24, WIDEST_PORT = 32 };

/* The channels that have one path: a vector, or its bits one by one. */
typedef struct Net {
    const char *path;
    VEC(const Channel *) channels;
} Net;

typedef VEC(const Net *) Nets;

typedef struct Matcher {
    Arena *arena;
    Diagnostics *diags;
    Capture *capture;
    ChannelMap *channel_map;
    Nets nets;
    const char *scope;
} Matcher;

/* What is to be fed. */
typedef struct Socket {
    const char *name;
    size_t width;
    Feeds *feeds;
} Socket;

static Nets gather_nets(Arena *arena, const Capture *capture) {
    Nets nets = {0};
    Map by_path = {.arena = arena};
    for (size_t i = 0; i < capture->channels.count; i++) {
        const Channel *channel = &capture->channels.items[i];
        Net *net = channel->has_indexes ? map_get_name(&by_path, channel->path) : NULL;
        if (!net) {
            net = NEW(arena, Net);
            net->path = channel->path;
            PUSH(arena, &nets, net);
        }
        if (channel->has_indexes)
            map_put_name(&by_path, channel->path, net);
        PUSH(arena, &net->channels, channel);
    }
    return nets;
}

/* Lists */

typedef struct Listing {
    Text text;
    size_t count;
} Listing;

static void list_name(Listing *listing, const char *name) {
    if (listing->count++ < MAX_LISTED)
        text_printf(&listing->text, "%s%s", listing->text.length ? ", " : "", name);
}

static const char *listing_text(Listing *listing) {
    if (listing->count > MAX_LISTED)
        text_printf(&listing->text, " and %zu more", listing->count - MAX_LISTED);
    return listing->text.data;
}

static const char *nets_text(Arena *arena, const Nets *nets) {
    Listing listing = {text_new(arena), 0};
    for (size_t i = 0; i < nets->count; i++) {
        const Net *net = nets->items[i];
        list_name(&listing, net->channels.count == 1 ? channel_text(arena, net->channels.items[0])
                                                     : net->path);
    }
    return listing_text(&listing);
}

const char *spare_channels_text(const Capture *capture) {
    Listing listing = {text_new(capture->arena), 0};
    for (size_t i = 0; i < capture->channels.count; i++) {
        const Channel *channel = &capture->channels.items[i];
        if (!channel->variable->taps.count)
            list_name(&listing,
                      listing.count < MAX_LISTED ? channel_text(capture->arena, channel) : "");
    }
    return listing_text(&listing);
}

/* Paths */

static const char *last_part(const char *path) {
    const char *dot = strrchr(path, '.');
    return dot ? dot + 1 : path;
}

/* Whether the first `length` bytes of the path end in the whole parts of `tail`, in any case. */
static bool ends_in(const char *path, size_t length, const char *tail) {
    size_t size = strlen(tail);
    return size <= length && strncasecmp(path + length - size, tail, size) == 0 &&
           (size == length || path[length - size - 1] == '.');
}

static bool is_in_scope(const char *path, const char *scope) {
    for (const char *dot = strchr(path, '.'); scope && dot; dot = strchr(dot + 1, '.'))
        if (ends_in(path, (size_t)(dot - path), scope))
            return true;
    return !scope;
}

static Nets nets_called(const Matcher *matcher, const char *name, const char *scope) {
    Nets found = {0};
    for (size_t i = 0; i < matcher->nets.count; i++) {
        const Net *net = matcher->nets.items[i];
        if (ends_in(net->path, strlen(net->path), name) && is_in_scope(net->path, scope))
            PUSH(matcher->arena, &found, net);
    }
    return found;
}

/* Bits */

static int64_t channel_index(const Channel *channel, bool highest) {
    return (channel->left > channel->right) == highest ? channel->left : channel->right;
}

/* The indexes of a whole net, from left to right; `width` serves a column of numbers. */
static Channel whole_of(const Net *net, size_t width) {
    Channel whole = *net->channels.items[0];
    if (!whole.variable->width)
        whole.left = (int64_t)width - 1;
    for (size_t i = 0; net->channels.count > 1 && i < net->channels.count; i++) {
        const Channel *channel = net->channels.items[i];
        if (!i || channel_index(channel, true) > whole.left)
            whole.left = channel_index(channel, true);
        if (!i || channel_index(channel, false) < whole.right)
            whole.right = channel_index(channel, false);
    }
    return whole;
}

static size_t width_of(Channel range) {
    return (size_t)llabs(range.left - range.right) + 1;
}

static size_t slot_of(const Matcher *matcher, Variable *variable, size_t bit) {
    for (size_t i = 0; i < variable->taps.count; i++)
        if (variable->taps.items[i].bit == bit)
            return variable->taps.items[i].slot;
    PUSH(matcher->arena, &variable->taps, (Tap){bit, matcher->channel_map->slot_count});
    return matcher->channel_map->slot_count++;
}

static bool add_lead(const Matcher *matcher, Feed *feed, const Net *net, int64_t index,
                     bool is_inverted) {
    const Channel *home = NULL;
    for (size_t i = 0; i < net->channels.count; i++) {
        const Channel *channel = net->channels.items[i];
        int64_t highest = channel->variable->width ? channel_index(channel, true) : WIDEST_PORT;
        if (index < channel_index(channel, false) || index > highest)
            continue;
        if (home && home->variable != channel->variable) {
            diag_error(matcher->diags, NOWHERE, "the capture has '%s[%lld]' twice", net->path,
                       (long long)index);
            return false;
        }
        home = channel;
    }
    if (!home) {
        diag_error(matcher->diags, NOWHERE, "'%s' has no bit %lld in the capture", net->path,
                   (long long)index);
        return false;
    }
    size_t slot = slot_of(matcher, home->variable, (size_t)llabs(index - home->right));
    PUSH(matcher->arena, &feed->leads, (Lead){slot, is_inverted});
    return true;
}

static bool add_leads(const Matcher *matcher, Feed *feed, const Net *net, Channel range,
                      bool is_inverted) {
    int64_t step = range.left > range.right ? -1 : 1;
    for (int64_t index = range.left; index != range.right + step; index += step)
        if (feed->leads.count <= WIDEST_PORT && !add_lead(matcher, feed, net, index, is_inverted))
            return false;
    return true;
}

/* Matching by name */

static bool are_aliases(const Net *a, const Net *b) {
    bool are_same = a->channels.count == b->channels.count;
    for (size_t i = 0; are_same && i < a->channels.count; i++)
        are_same = a->channels.items[i]->variable == b->channels.items[i]->variable;
    return are_same;
}

static bool is_further_down(const Net *inner, const Net *outer) {
    size_t length = (size_t)(last_part(outer->path) - outer->path);
    return length && strncmp(inner->path, outer->path, length) == 0 &&
           strchr(inner->path + length, '.');
}

/* Puts the one with the shortest path first, and drops its aliases. */
static Nets outermost_first(Arena *arena, const Nets *nets) {
    const Net *outer = nets->items[0];
    for (size_t i = 1; i < nets->count; i++)
        if (strlen(nets->items[i]->path) < strlen(outer->path))
            outer = nets->items[i];
    Nets sorted = {0};
    PUSH(arena, &sorted, outer);
    for (size_t i = 0; i < nets->count; i++)
        if (!are_aliases(nets->items[i], outer))
            PUSH(arena, &sorted, nets->items[i]);
    return sorted;
}

static bool refuse_ambiguity(const Matcher *matcher, Socket socket, const char *name,
                             const Nets *nets) {
    Diag *diag = diag_error(matcher->diags, NOWHERE, "'%s' is ambiguous in the capture", name);
    diag_note(diag, NOWHERE, "the candidates are %s", nets_text(matcher->arena, nets));
    diag_help(diag, "choose one with --map %s=%s, or give --scope", socket.name,
              nets->items[0]->path);
    return false;
}

static bool match_by_name(const Matcher *matcher, Socket socket) {
    Nets named = nets_called(matcher, socket.name, matcher->scope);
    Nets fitting = {0};
    for (size_t i = 0; i < named.count; i++)
        if (width_of(whole_of(named.items[i], socket.width)) == socket.width)
            PUSH(matcher->arena, &fitting, named.items[i]);
    if (!named.count)
        return true;
    if (!fitting.count) {
        Diag *diag = diag_error(matcher->diags, NOWHERE, "'%s' takes %s, unlike %s in the capture",
                                socket.name, plural(matcher->arena, (long long)socket.width, "bit"),
                                nets_text(matcher->arena, &named));
        diag_help(diag, "name its bits with --map, or leave it out with --map %s=", socket.name);
        return false;
    }

    Nets nets = outermost_first(matcher->arena, &fitting);
    for (size_t i = 1; i < nets.count; i++)
        if (!is_further_down(nets.items[i], nets.items[0]) || nets.count > MAX_LISTED)
            return refuse_ambiguity(matcher, socket, socket.name, &fitting);
    for (size_t i = 0; i < nets.count; i++) {
        Feed feed = {.text = nets.items[i]->path};
        if (!add_leads(matcher, &feed, nets.items[i], whole_of(nets.items[i], socket.width), false))
            return false;
        PUSH(matcher->arena, socket.feeds, feed);
    }
    return true;
}

/* --map */

/* The very path wins over the same in another case, and that over the end of a longer one. */
static Nets nets_at(const Matcher *matcher, const char *path) {
    Nets found = nets_called(matcher, path, NULL);
    Nets ranks[3] = {0};
    for (size_t i = 0; i < found.count; i++) {
        const Net *net = found.items[i];
        if (strcasecmp(net->path, path) == 0)
            PUSH(matcher->arena, &ranks[!same(net->path, path)], net);
        else if (is_in_scope(net->path, matcher->scope))
            PUSH(matcher->arena, &ranks[2], net);
    }
    for (size_t rank = 0; rank < COUNT_OF(ranks); rank++)
        if (ranks[rank].count)
            return ranks[rank];
    return found;
}

static bool refuse_path(const Matcher *matcher, const char *path) {
    Nets alike = nets_called(matcher, last_part(path), NULL);
    Suggestion suggestion = {.word = path};
    for (size_t i = 0; i < matcher->nets.count; i++) {
        const char *known = matcher->nets.items[i]->path;
        suggestion_offer(&suggestion, strchr(path, '.') ? known : last_part(known));
    }
    Diag *diag = diag_error(matcher->diags, NOWHERE, "the capture has no channel '%s'", path);
    diag_note(diag, NOWHERE, "the candidates are %s",
              nets_text(matcher->arena, alike.count ? &alike : &matcher->nets));
    diag_suggest(diag, &suggestion);
    return false;
}

/* One of "[!]path", "[!]path[bit]" and "[!]path[left:right]". */
static bool map_part(const Matcher *matcher, Socket socket, Feed *feed, const char *part,
                     size_t usual_width) {
    bool is_inverted = *part == '!';
    Channel range = {.path = part + is_inverted};
    Nets nets = nets_at(matcher, range.path);
    if (!nets.count) {
        range = channel_named(matcher->arena, range.path);
        nets = nets_at(matcher, range.path);
    }
    if (!nets.count)
        return refuse_path(matcher, range.path);
    if (outermost_first(matcher->arena, &nets).count > 1)
        return refuse_ambiguity(matcher, socket, range.path, &nets);
    return add_leads(matcher, feed, nets.items[0],
                     range.has_indexes ? range : whole_of(nets.items[0], usual_width), is_inverted);
}

static bool map_socket(const Matcher *matcher, Socket socket, const char *parts) {
    Feed feed = {.text = parts};
    size_t usual_width = strchr(parts, ',') ? 1 : socket.width;
    for (const char *next = parts; *next;) {
        size_t length = strcspn(next, ",");
        if (!map_part(matcher, socket, &feed, copy_string(matcher->arena, next, length),
                      usual_width))
            return false;
        next += length + (next[length] == ',');
    }
    if (*parts && feed.leads.count != socket.width) {
        diag_help(diag_error(matcher->diags, NOWHERE, "'%s' takes %s, unlike '%s'", socket.name,
                             plural(matcher->arena, (long long)socket.width, "bit"), parts),
                  "name the bits from the highest down, like bus[3], bus[3:2] or D7,D6");
        return false;
    }
    if (*parts)
        PUSH(matcher->arena, socket.feeds, feed);
    return true;
}

/* "V_1,V_0", where only the bits of a wider port are there under such names; or else NULL. */
static const char *numbered_bits(const Matcher *matcher, Socket socket) {
    if (socket.width == 1 || nets_called(matcher, socket.name, matcher->scope).count)
        return NULL;
    Text parts = text_new(matcher->arena);
    for (size_t bit = socket.width; bit--;) {
        const char *name = format(matcher->arena, "%s_%zu", socket.name, bit);
        if (!nets_called(matcher, name, matcher->scope).count)
            return NULL;
        text_printf(&parts, "%s%s", name, bit ? "," : "");
    }
    return parts.data;
}

static bool match_socket(const Matcher *matcher, Socket socket) {
    const char *bits = numbered_bits(matcher, socket);
    return bits ? map_socket(matcher, socket, bits) : match_by_name(matcher, socket);
}

static Socket pin_socket(const Matcher *matcher, size_t index) {
    const Pin *pin = &matcher->channel_map->design->pins.items[index];
    size_t width =
        matcher->channel_map->is_at_sensor ? bits_for(pin->level_count - 1) : pin_width(pin);
    return (Socket){pin->name, width, &matcher->channel_map->pins[index]};
}

/* A pin comes before a control of the same name. */
static bool find_socket(const Matcher *matcher, const char *name, Socket *socket) {
    ChannelMap *channel_map = matcher->channel_map;
    const Socket controls[] = {{"rst", 1, &channel_map->reset}, {"busy", 1, &channel_map->busy}};
    size_t pins = channel_map->design->pins.count;
    Listing listing = {text_new(matcher->arena), 0};
    Suggestion suggestion = {.word = name};
    for (size_t i = 0; i < pins + COUNT_OF(controls); i++) {
        *socket = i < pins ? pin_socket(matcher, i) : controls[i - pins];
        if (strcasecmp(socket->name, name) == 0)
            return true;
        list_name(&listing, socket->name);
        suggestion_offer(&suggestion, socket->name);
    }
    Diag *diag = diag_error(matcher->diags, NOWHERE, "--map names '%s', which is no pin", name);
    diag_note(diag, NOWHERE, "the candidates are %s", listing_text(&listing));
    diag_suggest(diag, &suggestion);
    return false;
}

static bool apply_map(const Matcher *matcher, Map *mapped, const char *map) {
    const char *equals = strchr(map, '=');
    Socket socket;
    if (!equals) {
        diag_error(matcher->diags, NOWHERE, "--map takes PIN=[!]path[bit], not '%s'", map);
        return false;
    }
    if (!find_socket(matcher, copy_string(matcher->arena, map, (size_t)(equals - map)), &socket))
        return false;
    if (map_get_name(mapped, socket.name)) {
        diag_error(matcher->diags, NOWHERE, "--map names '%s' twice", socket.name);
        return false;
    }
    map_put_name(mapped, socket.name, socket.feeds);
    return map_socket(matcher, socket, equals + 1);
}

static bool check_scope(const Matcher *matcher) {
    for (size_t i = 0; i < matcher->nets.count; i++)
        if (is_in_scope(matcher->nets.items[i]->path, matcher->scope))
            return true;
    if (!matcher->scope)
        return true;
    diag_note(diag_error(matcher->diags, NOWHERE, "the capture has no scope '%s'", matcher->scope),
              NOWHERE, "its channels are %s", nets_text(matcher->arena, &matcher->nets));
    return false;
}

static bool match_running(const Matcher *matcher) {
    const char *path = VCD_OWN_SCOPE "." VCD_RUNNING;
    Nets nets = nets_called(matcher, path, NULL);
    if (!matcher->capture->is_own || nets.count != 1)
        return true;
    Feed feed = {.text = path};
    if (!add_leads(matcher, &feed, nets.items[0], whole_of(nets.items[0], 1), false))
        return false;
    PUSH(matcher->arena, &matcher->channel_map->running, feed);
    return true;
}

ChannelMap *channel_map_new(Capture *capture, const Design *design, ChannelMapOptions options) {
    Arena *arena = capture->arena;
    ChannelMap *channel_map = NEW(arena, ChannelMap);
    *channel_map = (ChannelMap){.design = design,
                                .is_at_sensor = options.is_at_sensor,
                                .pins = NEW_ARRAY(arena, Feeds, design->pins.count)};
    Matcher matcher = {arena,       capture->lines.diags,        capture,
                       channel_map, gather_nets(arena, capture), options.scope};
    if (!check_scope(&matcher) || !match_running(&matcher))
        return NULL;

    bool is_good = true;
    Map mapped = {.arena = arena};
    for (size_t i = 0; i < options.map_count; i++)
        is_good &= apply_map(&matcher, &mapped, options.maps[i]);
    for (size_t pin = 0; pin < design->pins.count; pin++)
        if (!map_get_name(&mapped, design->pins.items[pin].name))
            is_good &= match_socket(&matcher, pin_socket(&matcher, pin));
    return is_good ? channel_map : NULL;
}
