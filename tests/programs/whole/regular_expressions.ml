type re = Void | Eps | Chr of char | Alt of re * re | Seq of re * re | Star of re
let rec nullable = function Void | Chr _ -> false | Eps | Star _ -> true
  | Alt (a, b) -> nullable a || nullable b | Seq (a, b) -> nullable a && nullable b
let ( ||| ) a b = match a, b with Void, r | r, Void -> r | _ -> if a = b then a else if a < b then Alt (a, b) else Alt (b, a)
let ( ^^ ) a b = match a, b with Void, _ | _, Void -> Void | Eps, r | r, Eps -> r | _ -> Seq (a, b)
let ( !* ) r = Star r and ( ?? ) r = Eps ||| r and ( ~$ ) c = Chr c
let rec derive c = function
  | Chr d when c = d -> Eps | Void | Eps | Chr _ -> Void
  | Alt (a, b) -> derive c a ||| derive c b
  | Seq (a, b) -> (derive c a ^^ b) ||| if nullable a then derive c b else Void
  | Star r as s -> derive c r ^^ s
let automaton r =
  let states = Hashtbl.create 8 in
  let rec visit r = match Hashtbl.find states r with
    | n, _ -> n
    | exception Not_found -> let n = Hashtbl.length states and out = ref [] in
        Hashtbl.add states r (n, out); out := List.map (fun c -> visit (derive c r)) ['a'; 'b']; n in
  ignore (visit r); states
let search pattern text =
  let m = String.length pattern in
  let fail = Array.make (m + 1) (-1) in
  let rec next k c = if k >= 0 && (k = m || pattern.[k] <> c) then next fail.(k) c else k + 1 in
  String.iteri (fun i c -> fail.(i + 1) <- next fail.(i) c) pattern;
  let k = ref 0 in String.iteri (fun i c -> k := next !k c; if !k = m then Printf.printf "@%d" (i - m + 1)) text
let r = !*(~$'a' ||| ~$'b') ^^ ~$'a' ^^ ~$'b' ^^ ?? ~$'b'
let () =
  List.iter (fun s -> Printf.printf "%5s %-5b|\n" s (nullable (String.fold_left (Fun.flip derive) r s))) [""; "ab"; "babb"; "abbb"];
  automaton r |> Hashtbl.iter (fun r (n, out) ->
    Printf.printf "%d%s -> %s\n" n (if nullable r then "!" else "") (String.concat "," (List.map Int.to_string !out)));
  search "aba" "abababcaba"
