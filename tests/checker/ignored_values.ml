let sum x = x + 1; x (* ! discarded-value: `int` *)
let loop () = for i = 1 to 2 do i done (* ! discarded-value *)
let inner () = (let x = 1 in x); () (* ! discarded-value *)
let compared a = a.(0) = 1; a (* ! discarded-value: `bool` *)
let uncalled () = print_newline; () (* ! discarded-value: `unit -> unit` *)
let rec later x = later (x - 1); 1 (* ! discarded-value *)
let unknown f = f (); raise Exit; ()
let last x = print_int x; x + 1;;
let short () = Printf.printf "%d %d" 1; () (* ! partial-application *)
let ignored () = ignore (List.map succ) (* ! partial-application *)
let piped () = List.map succ |> ignore (* ! partial-application *)
let _ = List.map succ (* ! partial-application *)
let _ : _ = List.map succ
let _ = succ
let branch c = (if c then ( + ) 1 else succ); () (* ! partial-application *)
let extra () = failwith "a" 1 (* ! unused-argument *)
let both () = exit 1 2 3 (* ! unused-argument *)
let given k = k 1 2
let passed = fst (succ, 1) 2
let weak = ref (fun () -> raise Exit)
let uses_weak () = !weak () 1
let broken x = x + 1; x ^ "a" (* ! type-mismatch *)
