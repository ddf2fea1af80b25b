type token = Num of float | Id of string | Op of char | EOF
exception Syntax of int * string
let tokens s =
  let n = String.length s in
  let rec span p i = if i < n && p s.[i] then span p (i+1) else i in
  let rec go i = if i >= n then [EOF, i] else match s.[i] with
    | ' ' | '\t' | '\r' -> go (i+1)
    | '0'..'9' | '.' -> let j = span (function '0'..'9'|'.' -> true | _ -> false) i in
        (Num (float_of_string (String.sub s i (j-i))), i) :: go j
    | 'a'..'z' | 'A'..'Z' | '_' -> let j = span (fun c -> Char.lowercase c >= 'a' && c <= 'z') (i+1) in (Id (String.sub s i (j-i)), i) :: go j
    | ('+'|'-'|'*'|'/'|'^'|'('|')'|'=' as c) -> (Op c, i) :: go (i+1)
    | c -> raise (Syntax (i, Printf.sprintf "stray %C" c)) in go 0
let vars : (string, float) Hashtbl.t = Hashtbl.create 8
let table = ['+', (1, 2, (+.)); '-', (1, 2, (-.)); '*', (2, 3, ( *. )); '/', (2, 3, (/.)); '^', (3, 3, ( ** ))]
let rec atom = function
  | (Num x, _) :: r -> x, r
  | (Op '-', _) :: r -> let v, r = expr 3 r in ~-. v, r
  | (Id x, _) :: (Op '=', _) :: r -> let (v, _) as res = expr 0 r in Hashtbl.replace vars x v; res
  | (Id x, at) :: r -> (try Hashtbl.find vars x with Not_found -> raise (Syntax (at, x ^ "?"))), r
  | (Op '(', at) :: r -> (match expr 0 r with v, (Op ')', _) :: r -> v, r | _ -> raise (Syntax (at, "unclosed")))
  | (_, at) :: _ -> raise (Syntax (at, "operand")) | [] -> invalid_arg "atom"
and expr level ts =
  let rec more (v, ts) = match ts with
    | (Op c, _) :: r when List.mem_assoc c table && (let l, _, _ = List.assoc c table in l >= level) ->
        let _, next, f = List.assoc c table in let w, r = expr next r in more (f v w, r)
    | _ -> v, ts in more (atom ts)
let () = try while true do
    print_string "> ";
    let line = String.trim (input_line stdin) in
    try print_endline (string_of_float (fst (expr 0 (tokens line)))) with
    | Syntax (at, m) -> Printf.printf "%s\n  %s^ %s\n" line (String.make at ' ') m
    | Failure m -> print_endline m
  done with End_of_file -> Hashtbl.iter (Printf.printf "%s=%F ") vars
