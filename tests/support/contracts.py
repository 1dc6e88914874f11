"""A contract for import-linter, whose own kinds would need an entry for each feature."""

from importlinter import Contract, ContractCheck, fields, output


class OnlyThroughInit(Contract):
    """Outside a child of `container`, nothing imports the modules within that child."""

    container = fields.StringField()

    def check(self, graph, verbose):
        found = [
            f"{importer} -> {module}"
            for child in graph.find_children(self.container)
            for module in graph.find_descendants(child)
            for importer in graph.find_modules_that_directly_import(module)
            if not f"{importer}.".startswith(f"{child}.")
        ]
        return ContractCheck(kept=not found, metadata={"imports": sorted(found)})

    def render_broken_contract(self, check):
        for line in check.metadata["imports"]:
            output.print_error(line)
