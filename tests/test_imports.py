"""No files import each other in a circle. The layers themselves are held by import-linter."""

from graphlib import TopologicalSorter

import grimp


def test_no_files_import_each_other_in_a_circle():
    # Type-only imports and imports inside functions count too.
    graph = grimp.build_graph("server", "scripts", "db", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert {"server.game", "server.commands.table", "scripts.ap.machine", "db.rows"} <= imports.keys()
    TopologicalSorter(imports).prepare()  # its CycleError names the files
