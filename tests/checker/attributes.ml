let on_let l = let[@warning "-8"] [ x ] = l in x
let on_local l = let [ x ] = l [@@warning "-8"] in x
let on_keyword = function[@warning "-partial-match"] Some x -> x
let by_letter = function[@ocaml.warning "p"] Some x -> x
let after_expression x = (x + 1; let y = x in 1) [@warning "-10-26"]
let on_the_body_alone = function Some x -> x [@warning "-8"] (* ! non-exhaustive-match *)
let another_warning = function[@warning "-unused-open,-9"] Some x -> x (* ! non-exhaustive-match *)
let first = function Some x -> x [@@warning "-8"]
and second = function Some x -> x (* ! non-exhaustive-match *)
let trailing = function Some x -> x
[@@warning "-1..20"]
let after_trailing = function Some x -> x (* ! non-exhaustive-match *)
[@@@warning "-a"];;
print_endline "one" (* > one *);;
[@@@warning "-8"]
print_endline "two" (* > two *);;
print_endline "three" (* > three *)
let all_off = function Some x -> 1; x
let on_again = function[@warning "+8"] Some x -> x (* ! non-exhaustive-match *)
[@@@warning "+partial-match"]
let one_on = function Some x -> 1; x (* ! non-exhaustive-match *)
let brackets = 1 [@note "]" ']' {|]|} (* ] *) [ [| 1 |] ]] (* : val brackets : int *)
