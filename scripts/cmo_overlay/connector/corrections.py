# SPDX-License-Identifier: GPL-2.0-only
"""The properties by which a --with overlay tells cmo-overlay what an overlay cannot do itself.

An overlay can add and overwrite, but it cannot delete. Under --install, each kernel brings a new
DTB, so editing the DTB by hand does not help either.
"""

from __future__ import annotations

from collections.abc import Sequence

from .. import Refused
from ..devicetree.edits import Edits
from ..devicetree.graph import Connector

# This lists the properties and the children that cmo-overlay is to delete from the node.
DELETE = "cmo,delete"
# This flag says that the host's driver is not mainline's, so mainline's rules do not apply.
VENDOR_DRIVER = "cmo,vendor-driver"


def how_to_add_to_each(nodes: Sequence[str], property_source: str) -> str:
    """Return the end of a sentence that tells the user how to add a property to some nodes."""
    fragments = " ".join(f"&{{{node}}} {{ {property_source}; }};" for node in nodes)
    return ("save this line in a new file, such as fix.dtso, and add --with fix.dtso after any "
            f"other --with:\n  /dts-v1/; /plugin/; {fragments}")


def how_to_add(node: str, property_source: str) -> str:
    return how_to_add_to_each([node], property_source)


def how_to_delete(node: str, names: Sequence[str]) -> str:
    """Return the end of a sentence that tells the user how to delete properties or children."""
    strings = ", ".join(f'"{name}"' for name in names)
    return how_to_add(node, f"{DELETE} = {strings}")


def delete_node(edits: Edits, node: str) -> None:
    """Delete a node, and disconnect the endpoints that lead into it."""
    tree = edits.tree
    deleted = {node, *tree.under(node)}
    for path in tree.nodes:
        if path not in deleted and tree.follow(path, "remote-endpoint") in deleted:
            edits.remove(path, "remote-endpoint")
    edits.remove_node(node)


def carry_out_deletions(edits: Edits, connector: Connector) -> None:
    """Delete what each cmo,delete lists.

    A name that the node does not have is skipped, because the DTB of another kernel may lack it.
    """
    tree = edits.tree
    for node in [path for path in tree.nodes if tree.has(path, DELETE)]:
        for name in filter(None, tree.strings(node, DELETE)):
            child = f"{node.rstrip('/')}/{name}"
            if child not in tree.nodes:
                edits.remove(node, name)
                continue
            for end in connector:
                if end == child or end.startswith(f"{child}/"):
                    raise Refused(f"the {DELETE} of {node} would delete {end}, which the new "
                                  f"panel needs.\nRemove {name} from that list.")
            delete_node(edits, child)
        edits.remove_unused(node, DELETE)
