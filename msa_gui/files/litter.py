"""What systems, servers and syncing programs leave among a user's files.

They are known by name. A leading dot is not enough, as songs and bands have one too.
"""

import os
import re
from pathlib import Path

_FOLDER = re.compile(
    r"""
      [$.#@_]+recycle([._ ]?bin)? | s-1-5-21(-\d+)+ | \.d?trash(es|-\d+)? | network\ trash\ folder  # bins
    | [.#~]snapshots? | @recently-snapshot | @sharesnap | @gmt-[\d.-]+ | \.zfs | backups\.backupdb  # copies
    | @eadir | @tmp | @syno\w+ | \.?@__\w+ | \.wdmc | \.streams | \.thumbnails | \.cache | \.mediaartlocal
    | \.apple(double|db|desktop) | __macosx | \.(spotlight|documentrevisions)-v100 | \.fseventsd
    | \.temporaryitems | temporary\ items | system\ volume\ information | lost\+found | found\.\d{3}
    | \.st(versions|folder) | \.sync(archive)? | \.dropbox\.cache | \.tmp\.drive(up|down)load | \.debris
    | \.synologyworkingdirectory | \.rsync-partial | \.git | \.svn | \.hg
    """,
    re.IGNORECASE | re.VERBOSE,
)
# Bins whose names albums have too, and what only a bin holds.
_BINS = {"recycler": ["INFO2"], "recycled": ["INFO2"], "trash": ["files", "info"]}
# macOS's resource forks, editors' locks, Android's bin, and what is still being copied.
_FILE = re.compile(
    r"\._|\.#|\.~|~\$|\.(trashed|pending)-\d+-|\.syncthing\.|~syncthing~|\.fuse_hidden|\.nfs\w{8}"
)


def is_litter_folder(path: Path) -> bool:
    if contents := _BINS.get(path.name.lower()):
        return all(os.path.lexists(path / each) for each in contents)
    return bool(_FOLDER.fullmatch(path.name))


def is_litter_file(path: Path) -> bool:
    return bool(_FILE.match(path.name))
