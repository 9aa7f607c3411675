#include "base/junit.h"

#include "base/markup.h"

static void add_attribute(Text *xml, const char *name, const char *value) {
    if (value)
        text_printf(xml, " %s=\"%s\"", name, markup_escape(xml->arena, value));
}

static void add_element(Text *xml, const char *name, const char *message, const char *content) {
    text_printf(xml, "      <%s", name);
    add_attribute(xml, "message", message);
    text_printf(xml, ">%s</%s>\n", markup_escape(xml->arena, content ? content : ""), name);
}

static void add_case(Text *xml, const JunitCase *predicate) {
    text_add(xml, "    <testcase");
    add_attribute(xml, "classname", predicate->group);
    add_attribute(xml, "name", predicate->name);
    text_add(xml, ">\n");
    if (predicate->result == JUNIT_FAILED)
        add_element(xml, "failure", predicate->message, predicate->details);
    if (predicate->result == JUNIT_SKIPPED)
        add_element(xml, "skipped", predicate->message, NULL);
    if (predicate->result != JUNIT_FAILED && predicate->details)
        add_element(xml, "system-out", NULL, predicate->details);
    text_add(xml, "    </testcase>\n");
}

static size_t count_of_result(const JunitCases *cases, JunitResult result) {
    size_t count = 0;
    for (size_t i = 0; i < cases->count; i++)
        count += cases->items[i].result == result;
    return count;
}

const char *junit_text(Arena *arena, const char *suite, const JunitCases *cases) {
    Text xml = text_new(arena);
    text_add(&xml, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n  <testsuite");
    add_attribute(&xml, "name", suite);
    text_printf(&xml, " tests=\"%zu\" failures=\"%zu\" errors=\"0\" skipped=\"%zu\">\n",
                cases->count, count_of_result(cases, JUNIT_FAILED),
                count_of_result(cases, JUNIT_SKIPPED));
    for (size_t i = 0; i < cases->count; i++)
        add_case(&xml, &cases->items[i]);
    text_add(&xml, "  </testsuite>\n</testsuites>\n");
    return xml.data;
}
