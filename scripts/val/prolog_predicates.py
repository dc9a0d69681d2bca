"""Lists the well-known predicates of Prolog that VAL lacks, each with what to write instead.

They are those of the ISO standard, and of the libraries that most Prologs load by default.
"""

from scripts.errors import Place, ScriptError, quote
from scripts.val.terms import Key

# Under each hint, names with their numbers of arguments
_BY_HINT = {
    "Write member(X, List).": "memberchk/2",
    "Write \\+ (Condition, \\+ Test).": "forall/2 foreach/2",
    "Write (Goal -> true).": "once/1",
    "Write (Goal -> true ; true).": "ignore/1",
    "Write (Test -> Then ; Otherwise).": "*->/2",
    "Write A \\= B, after the statements that bind both.": "dif/2",
    "Use is, as in Next is N + 1.": "succ/2 plus/3",
    "Use member(N, [1, 2, 3]), or compare with =< and >=.": "between/3 numlist/3",
    "Compare numbers with < and >, and other terms with == and \\==.": (
        "@</2 @>/2 @=</2 @>=/2 =@=/2 \\=@=/2 compare/3"
    ),
    "Keep the list or the count in a fact, and let effects bring it up to date.": (
        "findall/3,4 findnsols/4,5 bagof/3 setof/3 aggregate/3,4 aggregate_all/3,4"
    ),
    "An effect changes a fact: + fact asserts it, and - fact retracts it.": (
        "assert/1,2 asserta/1,2 assertz/1,2 retract/1 retractall/1 abolish/1,2 recorda/2,3 recordz/2,3 "
        "recorded/2,3 flag/3 nb_setval/2 nb_getval/2 b_setval/2 b_getval/2 setarg/3 nb_setarg/3"
    ),
    "Planning reads and prints nothing. Take it out.": (
        "write/1,2 writeln/1,2 writeq/1,2 print/1,2 write_canonical/1,2 write_term/2,3 format/1,2,3 nl/0,1 "
        "tab/1,2 put_char/1,2 get_char/1,2 peek_char/1,2 put_code/1,2 get_code/1,2 read_term/2,3 writef/1,2 "
        "flush_output/0,1 print_message/2 portray_clause/1,2 listing/0,1 halt/0,1 trace/0 notrace/0"
    ),
    "Write the statement itself.": (
        "call/1,2,3,4,5,6,7,8 apply/2 catch/3 call_cleanup/2 setup_call_cleanup/3 freeze/2 when/2 :/2"
    ),
    "A plan cannot depend on chance or on the clock. Let a script set a var, and test that.": (
        "random/1,3 random_between/3 random_member/2 random_select/3 random_permutation/2 get_time/1"
    ),
    "Take a term apart by matching it, as in Term = pair(A, B).": (
        "=../2 functor/3 arg/3 copy_term/2 term_variables/2 compound_name_arguments/3 compound_name_arity/3 "
        "unify_with_occurs_check/2 subsumes_term/2 numbervars/3 clause/2 current_predicate/1,2 current_op/3"
    ),
    "VAL cannot test a term's type. State the kinds of things as facts.": (
        "var/1 nonvar/1 atom/1 number/1 integer/1 float/1 rational/1 atomic/1 compound/1 callable/1 "
        "is_list/1 string/1 ground/1 must_be/2"
    ),
    "VAL cannot take names apart or join them. Use a compound, such as door(north).": (
        "atom_length/2 atom_concat/3 sub_atom/5 atom_chars/2 atom_codes/2 char_code/2 atom_number/2 "
        "number_chars/2 number_codes/2 atom_string/2 number_string/2 atom_to_term/3 term_to_atom/2 "
        "term_string/2 upcase_atom/2 downcase_atom/2 atomic_list_concat/2,3 concat_atom/2,3 char_type/2 "
        "code_type/2 string_concat/3 string_length/2 string_chars/2 string_codes/2 string_to_atom/2 "
        "string_lower/2 string_upper/2 sub_string/5 split_string/4 gensym/2"
    ),
    "If you need it, write it as a rule in the agent's knowledge.": (
        "append/2 nth/3 nth0/3,4 nth1/3,4 last/2 reverse/2 sort/2,4 msort/2 keysort/2 predsort/3 "
        "permutation/2 flatten/2 sum_list/2 sumlist/2 max_list/2 min_list/2 max_member/2,3 min_member/2,3 "
        "delete/3 subtract/3 union/3 intersection/3 subset/2 list_to_set/2 is_set/1 selectchk/3 select/4 "
        "nextto/3 prefix/2 same_length/2 proper_length/2 clumped/2 exclude/3 include/3 partition/4,6 "
        "maplist/2,3,4,5,6,7 convlist/3 foldl/4,5,6 pairs_keys_values/3 pairs_keys/2 pairs_values/2 "
        "list_to_ord_set/2 ord_union/2,3 ord_subtract/3 ord_memberchk/2 ord_subset/2 ord_intersection/3 "
        "ord_add_element/3 ord_del_element/3 empty_assoc/1 get_assoc/3 put_assoc/4 list_to_assoc/2 "
        "phrase/2,3 repeat/0 abs/2 truncate/2 succ_or_zero/2"
    ),
    "VAL needs no directives.": "dynamic/1 discontiguous/1 use_module/1,2 ensure_loaded/1 op/3",
    "If you mean a fact of your own, nothing states it.": "read/1 throw/1 name/2 consult/1",
}

LACKING: dict[Key, str] = {
    (name, int(count)): hint
    for hint, entries in _BY_HINT.items()
    for name, _, counts in (entry.rpartition("/") for entry in entries.split())
    for count in counts.split(",")
}


def not_built_in(key: Key, place: Place | None) -> ScriptError:
    """The error for a use of one of the predicates in LACKING."""
    return ScriptError(f"Prolog's {quote(key[0])} is not built in to VAL", place, LACKING[key])
