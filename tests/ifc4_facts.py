"""Prints crates/ifc/src/write/ifc4.txt, from the schema as IfcOpenShell has it."""

from ifcopenshell import ifcopenshell_wrapper as express

SCHEMA = express.schema_by_name("IFC4")
ROOTS = {"IfcProduct", "IfcGroup", "IfcProject", "IfcTypeProduct"}


def unwrapped(declared):
    while isinstance(declared, express.named_type):
        declared = declared.declared_type()
    return declared


def base(declared):
    while isinstance(declared, express.named_type | express.type_declaration):
        declared = declared.declared_type()
    return "list" if isinstance(declared, express.aggregation_type) else declared.declared_type()


def members(select):
    for member in select.select_list():
        yield from members(member) if isinstance(member, express.select_type) else [member]


def lineage(entity):
    return [entity, *lineage(entity.supertype())] if entity else []


def facts():
    lines = {f"{member.name()} {base(member)}" for member in members(SCHEMA.declaration_by_name("IfcValue"))}
    objects = [own for own in SCHEMA.entities() if ROOTS & {entity.name() for entity in lineage(own)}]
    for entity in {entity.name(): entity for own in objects for entity in lineage(own)}.values():
        for attribute in entity.attributes():
            name = f"{entity.name()}.{attribute.name()}{'' if attribute.optional() else '!'}"
            declared = unwrapped(attribute.type_of_attribute())
            if isinstance(declared, express.enumeration_type):
                lines.add(f"{name} {' '.join(declared.enumeration_items())}")
            elif isinstance(declared, express.type_declaration):
                lines.add(f"{name} {declared.name()}")
    return "".join(f"{line}\n" for line in sorted(lines) if not line.startswith("IfcStructural"))


if __name__ == "__main__":
    print(facts(), end="")
