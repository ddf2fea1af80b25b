import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Answers each line of a file with the JVM's own verdict.
 *
 * <p>`call CLASS METHOD ARG...` calls a compiled method. `verify HEADER|LINE|...` assembles a method and verifies it,
 * and `again ARG...` calls that method.
 */
public class Oracle extends ClassLoader {
    public static void main(String[] arguments) throws Exception {
        Class<?> assembled = null;
        for (String request : Files.readAllLines(Path.of(arguments[0]))) {
            List<String> words = Arrays.asList(request.split(" "));
            if (words.get(0).equals("call")) {
                System.out.println(call(Class.forName(words.get(1)), words.get(2), words.subList(3, words.size())));
            } else if (words.get(0).equals("again")) {
                System.out.println(assembled == null ? "none" : call(assembled, "m", words.subList(1, words.size())));
            } else {
                assembled = verify(assemble(request.substring("verify ".length()).split("\\|")));
                System.out.println(assembled == null ? "refused" : "accepted");
            }
        }
    }

    static Class<?> verify(byte[] bytes) throws Exception {
        Oracle loader = new Oracle();
        loader.defineClass("Mutant", bytes, 0, bytes.length);
        try {
            return Class.forName("Mutant", true, loader);
        } catch (VerifyError error) {
            return null;
        }
    }

    static String call(Class<?> owner, String name, List<String> words) throws Exception {
        Method method = Arrays.stream(owner.getDeclaredMethods()).filter(it -> it.getName().equals(name)).findAny().get();
        method.setAccessible(true);
        Object receiver = Modifier.isStatic(method.getModifiers()) ? null : owner.getConstructor().newInstance();
        Object[] values = words.stream()
            .map(word -> word.equals("null") ? null : word.equals("new") ? new Object() : Integer.valueOf(word))
            .toArray();
        try {
            return method.invoke(receiver, values).toString();
        } catch (InvocationTargetException error) {
            return error.getCause().getClass().getSimpleName();
        }
    }

    /** Version 49 has no stack maps, so the JVM infers the types itself. */
    static byte[] assemble(String[] lines) throws Exception {
        ClassWriter writer = new ClassWriter(0);
        writer.visit(Opcodes.V1_5, Opcodes.ACC_PUBLIC, "Mutant", null, "java/lang/Object", null);
        MethodVisitor constructor = writer.visitMethod(Opcodes.ACC_PUBLIC, "<init>", "()V", null, null);
        constructor.visitVarInsn(Opcodes.ALOAD, 0);
        constructor.visitMethodInsn(Opcodes.INVOKESPECIAL, "java/lang/Object", "<init>", "()V", false);
        constructor.visitInsn(Opcodes.RETURN);
        constructor.visitMaxs(1, 1);

        String wide = lines[0].contains("long") ? "J" : lines[0].contains("double") ? "D" : "";
        int access = lines[0].contains("static") ? Opcodes.ACC_STATIC : 0;
        MethodVisitor code = writer.visitMethod(access, "m", "(I" + wide + "ILjava/lang/Object;)I", null, null);
        Map<String, Label> labels = new HashMap<>();
        for (int index = 1; index < lines.length; index++) {
            instruction(code, lines[index].split("[ ,:{}]+"), name -> labels.computeIfAbsent(name, it -> new Label()));
        }
        code.visitMaxs(100, 100);
        return writer.toByteArray();
    }

    /** The words are a label, a mnemonic and the operands. */
    static void instruction(MethodVisitor code, String[] words, Function<String, Label> label) throws Exception {
        code.visitLabel(label.apply(words[0]));
        String mnemonic = words[1].replaceAll("_w$", "");
        if (mnemonic.matches(".(load|store).*")) {
            String[] parts = mnemonic.split("_");
            code.visitVarInsn(opcode(parts[0]), Integer.parseInt(parts.length > 1 ? parts[1] : words[2]));
        } else if (mnemonic.equals("iinc")) {
            code.visitIincInsn(Integer.parseInt(words[2]), Integer.parseInt(words[3]));
        } else if (mnemonic.equals("ldc")) {
            code.visitLdcInsn(Integer.valueOf(words[words.length - 1]));
        } else if (mnemonic.endsWith("ipush")) {
            code.visitIntInsn(opcode(mnemonic), Integer.parseInt(words[2]));
        } else if (mnemonic.startsWith("if") || mnemonic.equals("goto")) {
            code.visitJumpInsn(opcode(mnemonic), label.apply(words[2]));
        } else if (mnemonic.endsWith("switch")) {
            int[] keys = new int[(words.length - 4) / 2];
            Label[] targets = new Label[keys.length];
            Arrays.setAll(keys, index -> Integer.parseInt(words[2 + 2 * index]));
            Arrays.setAll(targets, index -> label.apply(words[3 + 2 * index]));
            code.visitLookupSwitchInsn(label.apply(words[words.length - 1]), keys, targets);
        } else {
            code.visitInsn(opcode(mnemonic));
        }
    }

    static int opcode(String mnemonic) throws Exception {
        return Opcodes.class.getField(mnemonic.toUpperCase(Locale.ROOT)).getInt(null);
    }
}
