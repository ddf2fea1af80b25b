(* Lazy: when the work is done, how often, and what happens when it fails. *)

let check name show compute =
  let outcome = try show (compute ()) with error -> "raises " ^ Printexc.to_string error in
  print_endline (name ^ ": " ^ outcome)

let int = string_of_int
let bool = string_of_bool
let list show xs = "[" ^ String.concat "; " (List.map show xs) ^ "]"
let seen x = print_string (int x ^ " "); x

let once = lazy (seen 1)
let failing = lazy (if seen 2 = 2 then raise Exit else 0)
let failing_unguarded = lazy (if seen 3 = 3 then raise Exit else 0)
let rec circular = lazy (Lazy.force circular + 1)

type stream = Next of int * stream Lazy.t

let rec from n = Next (n, lazy (from (seen (n + 1))))
let rec take count (Next (n, rest)) = if count = 1 then [n] else n :: take (count - 1) (Lazy.force rest)

let () =
  check "is_val" bool (fun () -> Lazy.is_val once);
  check "is_val" bool (fun () -> Lazy.is_val (Lazy.map_val seen once));
  check "force" int (fun () -> Lazy.force once);
  check "force_val" int (fun () -> Lazy.force_val once);
  check "lazy_is_val" bool (fun () -> Lazy.lazy_is_val once);
  check "is_val" bool (fun () -> Lazy.is_val (Lazy.map_val seen once));
  check "is_val" bool (fun () -> Lazy.is_val (Lazy.map seen once));
  check "force" int (fun () -> Lazy.force (Lazy.map succ (Lazy.from_fun (fun () -> seen 4))));
  check "force_val" int (fun () -> Lazy.force_val (Lazy.lazy_from_fun (fun () -> seen 5)));
  check "force" int (fun () -> Lazy.force (Lazy.from_val 6) + Lazy.force (Lazy.lazy_from_val 7));
  check "force" int (fun () -> Lazy.force failing);
  check "force" int (fun () -> Lazy.force failing);
  check "force_val" int (fun () -> Lazy.force_val failing_unguarded);
  check "force_val" int (fun () -> Lazy.force_val failing_unguarded);
  check "force" int (fun () -> Lazy.force circular);
  check "pattern" int (fun () -> match lazy (seen 8) with lazy n -> n);
  check "stream" (list int) (fun () -> let numbers = from 0 in ignore (take 3 numbers); take 5 numbers)
