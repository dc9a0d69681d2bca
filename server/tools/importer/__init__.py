"""Converts the worlds of ROM 2.4, Merc 2, CircleMUD and tbaMUD to room files.

pipeline.py is the entry point, and runs these stages:

1. area_files.py finds the files.
2. rom_reader.py and circle_reader.py read them into records.py. Both use scanner.py for the syntax, and
   entry_reader.py for rooms, mobiles, objects and resets, which all four games write much alike.
3. vnum_index.py looks records up by number, resets.py works out what starts where, and exits.py joins
   the rooms.
4. converter.py makes each file's text, with colour_codes.py, prose.py, names.py and toml_writer.py.
5. output_folder.py writes the files.

Throughout, report.py counts what was kept and what was not, and limits.py bounds the work.
"""
