"""Converts the worlds of Merc, ROM, SMAUG, CircleMUD, tbaMUD and their relatives to room files.

pipeline.py is the entry point, and runs these stages:

1. area_files.py finds the files, and dialects.py says how each differs from the usual.
2. rom_reader.py and circle_reader.py read them into records.py, with scanner.py for the syntax and a reader
   for each kind of part. game_files.py reads what lies beside the areas.
3. vnum_index.py looks records up by number, resets.py works out what starts where, exits.py joins the rooms,
   and start.py picks the first.
4. converter.py makes each file's text. kit_tables.py gives it the rules of play and scripts.py the scripts,
   and socials.py and helps.py give it their own files.
5. output_folder.py writes the files.

Throughout, report.py counts what was kept and what was not, and limits.py bounds the work.
"""
