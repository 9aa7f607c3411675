"""Reads the ports and the C names out of the files that `ccdtc build` wrote.

Layout, comments and the names of a function's arguments are ignored. In C names, the word
"device" stands for the name of the device, so that descriptions can share a fact.
"""

import re
from collections import defaultdict

# The headers hold these for their own use. The manual does not offer them, so they may change.
PRIVATE_CONSTANTS = {"NESTING", "PARTS_OF_A_MICROSECOND", "EXPOSURE_SPANS"}
PRIVATE_STRUCTS = {"device_lap"}
PUBLIC_MODEL_FIELDS = {"tick", "out"}

# Constants that start with one of these words make a fact of their own, in the group given here.
CONSTANT_GROUPS = {
    "MODE": "numbers", "PARAM": "numbers", "INPUT": "numbers", "LOWEST": "numbers",
    "HIGHEST": "numbers", "DEFAULT": "numbers", "LEVEL": "numbers", "PIN": "indexes",
    "OFFSET": "registers", "REG": "registers", "CONTROL": "registers", "STATUS": "registers",
}


def code_of(path):
    return re.sub(r"(?s)/\*.*?\*/|//[^\n]*", " ", path.read_text(encoding="utf-8"))


def device_of(folder):
    (header,) = folder.glob("*_model.h")
    return header.name.removesuffix("_model.h")


def ports(folder, module):
    """The direction, name and width of each port of the module in the file of the same name."""
    header = re.search(rf"(?s)\bmodule\s+{module}\s*\((.*?)\);", code_of(folder / f"{module}.v"))
    assert header, f"{module}.v has no module {module}"
    found = []
    for text in header[1].split(","):
        port = re.fullmatch(r"\s*(in|out)put\s+(?:wire|reg)\s+(?:\[\s*(\d+):0\]\s*)?(\w+)\s*", text)
        assert port, f"cannot read this port of {module}: {text.strip()}"
        found.append((port[1], port[3], int(port[2] or 0) + 1))
    return found


def port_items(folder, module):
    return [
        f"{direction} {name}[{width}]" if width > 1 else f"{direction} {name}"
        for direction, name, width in ports(folder, module)
    ]


def constants(folder, header):
    """The value of each #define and enumerator that is a number, by its name without the prefix."""
    device = device_of(folder)
    name = rf"\b{device.upper()}_(\w+)"
    number = r"\(?(?:UINT\d+_C\()?(-?(?:0x[\da-fA-F]+|\d+))"
    pairs = re.findall(
        rf"#define {name}[ \t]+{number}|{name}\s*=\s*{number}",
        code_of(folder / f"{device}_{header}.h"),
    )
    return {pair[0] or pair[2]: int(pair[1] or pair[3], 0) for pair in pairs}


def constant_facts(folder, header):
    facts = defaultdict(list)
    for name, value in constants(folder, header).items():
        prefix, _, rest = name.partition("_")
        if prefix in CONSTANT_GROUPS and rest:
            group = CONSTANT_GROUPS[prefix]
            shown = hex(value) if group == "registers" else value
            facts[f"{group} {prefix}"].append(f"{rest}={shown}")
        elif name == "ID":
            facts["registers ID"].append(hex(value))
        elif name == "PINS":
            facts["indexes count"].append(f"{name}={value}")
        elif name not in PRIVATE_CONSTANTS:
            facts["numbers other"].append(f"{name}={value}")
    return facts


def tidy(text):
    return " ".join(text.replace("*", " * ").split())


def functions(code):
    declaration = r"(?m)^(?:static inline )?(\w[\w *]*?)\b(device_\w+)\(([^)]*)\)"
    for result, name, arguments in re.findall(declaration, code):
        types = (tidy(re.sub(r"\w+\s*$", "", argument)) for argument in arguments.split(","))
        yield f"{tidy(result)} {name}({', '.join(types)})"


def fields(struct, body):
    for declaration in body.split(";")[:-1]:
        declaration = re.sub(r"\[.*?\]", "[]", tidy(declaration))
        kind, names = re.fullmatch(r"(.*?) (\w+(?:\[\])*(?:,.*)?)", declaration).groups()
        for name in map(str.strip, names.split(",")):
            if struct != "device_model" or name in PUBLIC_MODEL_FIELDS:
                yield f"{kind} {name}"


def declaration_facts(folder, header):
    device = device_of(folder)
    code = code_of(folder / f"{device}_{header}.h")
    code = code.replace(f"{device}_", "device_").replace(f"{device.upper()}_", "DEVICE_")
    facts = {f"c {header} functions": list(functions(code))}
    for body, struct in re.findall(r"typedef struct \w*\s*\{([^}]*)\}\s*(\w+);", code):
        if struct not in PRIVATE_STRUCTS:
            facts[f"c struct {struct}"] = list(fields(struct, body))
    facts[f"c {header} tables"] = re.findall(r"(?m)^static const (\w+ \w+)\[", code)
    facts[f"c {header} macros"] = re.findall(r"#define (DEVICE_\w+\(.*?\))", code)
    return {name: items for name, items in facts.items() if items}


def interface_facts(folder):
    """The facts of a build with `--bus apb`."""
    device = device_of(folder)
    in_model = constant_facts(folder, "model")
    in_firmware = constant_facts(folder, "registers")
    # The firmware's header repeats the model's constants. A constant counts only if both have it.
    for name, items in in_model.items():
        if name != "numbers other":
            in_firmware[name] = [item for item in in_firmware[name] if item in items]
    return {
        "files": sorted(path.name.replace(device, "DEVICE") for path in folder.iterdir()),
        "ports core": port_items(folder, device),
        "ports apb": port_items(folder, f"{device}_apb"),
        **in_firmware,
        "numbers of the model": in_model["numbers other"],
        **declaration_facts(folder, "model"),
        **declaration_facts(folder, "registers"),
    }


def variant_facts(program, description, interface):
    """The ports for the other buses, and with a gear. Keeping only one mode shortens the proof."""
    mode = interface["numbers MODE"][0].split("=")[0]
    facts = {}
    for bus, gear in ("axi-lite", 1), ("wishbone", 4):
        folder = program.build(description, "--mode", mode, "--bus", bus, "--gear", gear)
        device = device_of(folder)
        top = f"{device}_{bus.replace('-', '_')}"
        facts[f"variants {bus}, gear {gear}"] = port_items(folder, top)
        if gear > 1:
            facts[f"variants core, gear {gear}"] = port_items(folder, device)
    return facts
