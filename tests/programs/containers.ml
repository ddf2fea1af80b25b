(* Buffer, Queue and Stack. *)

let check name show compute =
  let outcome = try show (compute ()) with error -> "raises " ^ Printexc.to_string error in
  print_endline (name ^ ": " ^ outcome)

let int = string_of_int
let bool = string_of_bool
let unit () = "()"
let text s = "\"" ^ String.escaped s ^ "\""
let char = Char.escaped
let bytes b = text (Bytes.to_string b)
let list show xs = "[" ^ String.concat "; " (List.map show xs) ^ "]"
let option show = function None -> "None" | Some x -> "Some " ^ show x
let pair left right (a, b) = "(" ^ left a ^ ", " ^ right b ^ ")"

let buffer = Buffer.create 0
let after change = let b = Buffer.create 1 in Buffer.add_string b "abc"; change b; Buffer.contents b
let queue = Queue.create ()
let stack = Stack.create ()
let in_queue q = List.rev (Queue.fold (fun rest x -> x :: rest) [] q)
let in_stack s = List.rev (Stack.fold (fun rest x -> x :: rest) [] s)

let () =
  for i = 0 to 40 do Buffer.add_char buffer (Char.chr (65 + i)) done;
  check "length" (pair int bytes) (fun () -> (Buffer.length buffer, Buffer.to_bytes buffer));
  check "output_buffer" unit (fun () -> Buffer.output_buffer stdout buffer);
  check "add_buffer" text (fun () -> after (fun b -> Buffer.add_buffer b b; Buffer.add_bytes b (Bytes.make 2 'x')));
  check "clear" text (fun () -> after (fun b -> Buffer.clear b; Buffer.add_char b 'x'));
  check "reset" text (fun () -> after (fun b -> Buffer.reset b; Buffer.add_string b "longer than before"));
  check "add_uint8" text (fun () -> after (fun b -> Buffer.add_uint8 b 321; Buffer.add_int8 b (-1)));
  check "add_uint16_le" text (fun () ->
      after (fun b -> Buffer.add_uint16_le b 258; Buffer.add_uint16_be b 258; Buffer.add_uint16_ne b 258));
  check "add_int16_le" text (fun () ->
      after (fun b -> Buffer.add_int16_le b (-2); Buffer.add_int16_be b (-2); Buffer.add_int16_ne b (-2)))

let () =
  List.iter
    (fun i ->
      check "sub" text (fun () -> Buffer.sub buffer (39 + i) 1);
      check "nth" char (fun () -> Buffer.nth buffer (20 * i));
      check "make" bytes (fun () -> let target = Bytes.make 4 '.' in Buffer.blit buffer 1 target i 2; target);
      check "truncate" text (fun () -> after (fun b -> Buffer.truncate b i));
      check "add_substring" text (fun () ->
          after (fun b -> Buffer.add_substring b "xyz" i 1; Buffer.add_subbytes b (Bytes.make 3 '!') 0 i)))
    [-1; 0; 2; 3; 4]

let () =
  List.iter
    (fun s ->
      check "add_substitute" text (fun () -> after (fun b -> Buffer.add_substitute b (fun name -> "<" ^ name ^ ">") s)))
    ["$a_1 b"; "$(a(b)c)d${e}"; "${a"; "\\$a"; "a\\b"; "a\\\\$b"; "$"; "$ b"; "a\\"; "$$a"]

let () =
  check "pop" int (fun () -> Queue.pop queue);
  check "top" int (fun () -> Queue.top queue);
  check "peek_opt" (list (option int)) (fun () -> [Queue.peek_opt queue; Queue.take_opt queue]);
  check "add" (list int) (fun () -> Queue.add 1 queue; Queue.push 2 queue; Queue.add 3 queue; in_queue queue);
  check "take" int (fun () -> Queue.take queue);
  check "peek" (pair int (option int)) (fun () -> (Queue.peek queue, Queue.peek_opt queue));
  check "copy" (list int) (fun () ->
      let other = Queue.copy queue in Queue.transfer other queue; Queue.add 9 other; in_queue other);
  check "transfer" unit (fun () ->
      Queue.transfer (Queue.create ()) queue; Queue.add 4 queue; Queue.iter print_int queue);
  check "take_opt" (option int) (fun () -> Queue.take_opt queue);
  check "length" (pair int bool) (fun () -> (Queue.length queue, Queue.is_empty queue));
  check "clear" (list int) (fun () ->
      Queue.clear queue; Queue.add 5 queue; ignore (Queue.pop queue); Queue.add 6 queue; in_queue queue)

let () =
  check "pop" int (fun () -> Stack.pop stack);
  check "top" int (fun () -> Stack.top stack);
  check "top_opt" (list (option int)) (fun () -> [Stack.top_opt stack; Stack.pop_opt stack]);
  check "iter" (list int) (fun () -> List.iter (fun x -> Stack.push x stack) [1; 2; 3; 4]; in_stack stack);
  check "pop" int (fun () -> Stack.pop stack);
  check "pop_opt" (option int) (fun () -> Stack.pop_opt stack);
  check "top" (pair int (option int)) (fun () -> (Stack.top stack, Stack.top_opt stack));
  check "copy" (list int) (fun () ->
      let other = Stack.copy stack in Stack.clear other; Stack.push 9 other; in_stack other);
  check "iter" unit (fun () -> Stack.iter print_int stack);
  check "length" (pair int bool) (fun () -> (Stack.length stack, Stack.is_empty stack))
