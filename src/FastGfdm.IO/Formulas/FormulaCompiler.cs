using System.Diagnostics.CodeAnalysis;
using System.Reflection.Emit;
using static FastGfdm.IO.Formulas.Instruction;

namespace FastGfdm.IO.Formulas;

/// <summary>
/// Makes machine code of a formula. IL is a stack language too, so the instructions carry over one by one, and a short run does
/// not have to load System.Linq.Expressions.
/// </summary>
internal static class FormulaCompiler
{
    [RequiresDynamicCode("Formula.Interpret serves where no code can be made.")]
    public static TField Compile<TField>(Instruction[] program)
        where TField : Delegate
    {
        Type[] state = typeof(TField) == typeof(StateField) ? [typeof(double), typeof(double)] : [];
        var method = new DynamicMethod("Formula", typeof(double), [typeof(object[]), typeof(Site), .. state], typeof(Formula).Module, true);
        ILGenerator il = method.GetILGenerator();
        LocalBuilder rightSide = il.DeclareLocal(typeof(double));
        List<object> targets = [];
        Stack<Label> openJumps = [];
        foreach (Instruction instruction in program)
        {
            switch (instruction)
            {
                case Constant constant:
                    il.Emit(OpCodes.Ldc_R8, constant.Value);
                    break;
                case Variable variable:
                    EmitRead(il, variable.Read, targets);
                    break;
                case State variable:
                    il.Emit(variable.IsTime ? OpCodes.Ldarg_3 : OpCodes.Ldarg_2);
                    break;
                case Lookup lookup:
                    il.Emit(OpCodes.Stloc, rightSide);
                    EmitTarget(il, lookup.Table, targets);
                    il.Emit(OpCodes.Ldloc, rightSide);
                    il.Emit(OpCodes.Call, new Func<double, double>(lookup.Table.At).Method);
                    break;
                case Unary function:
                    il.Emit(OpCodes.Call, function.Apply.Method);
                    break;
                case Binary function:
                    il.Emit(OpCodes.Call, function.Apply.Method);
                    break;
                case Link link:
                    il.Emit(OpCodes.Dup);
                    il.Emit(OpCodes.Stloc, rightSide);
                    il.Emit(OpCodes.Call, link.Comparison.Apply.Method);
                    il.Emit(OpCodes.Ldloc, rightSide);
                    break;
                case If:
                    openJumps.Push(il.DefineLabel());
                    il.Emit(OpCodes.Ldc_R8, 0.0);
                    il.Emit(OpCodes.Beq, openJumps.Peek());
                    break;
                case Else:
                    Label otherwise = openJumps.Pop();
                    openJumps.Push(il.DefineLabel());
                    il.Emit(OpCodes.Br, openJumps.Peek());
                    il.MarkLabel(otherwise);
                    break;
                case EndIf:
                    il.MarkLabel(openJumps.Pop());
                    break;
            }
        }
        il.Emit(OpCodes.Ret);
        return method.CreateDelegate<TField>(targets.ToArray());
    }

    /// <summary>Calls the field's method directly. The object that it belongs to, if any, comes from the first argument.</summary>
    private static void EmitRead(ILGenerator il, Field field, List<object> targets)
    {
        if (field.Target is { } target)
            EmitTarget(il, target, targets);
        il.Emit(OpCodes.Ldarg_1);
        il.Emit(OpCodes.Call, field.Method);
    }

    private static void EmitTarget(ILGenerator il, object target, List<object> targets)
    {
        il.Emit(OpCodes.Ldarg_0);
        il.Emit(OpCodes.Ldc_I4, targets.Count);
        il.Emit(OpCodes.Ldelem_Ref);
        il.Emit(OpCodes.Castclass, target.GetType());
        targets.Add(target);
    }
}
