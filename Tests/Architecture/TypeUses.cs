using System.Reflection;
using System.Reflection.Emit;

namespace Dikin.Tests.Architecture;

/// <summary>Lists the types that a compiled type mentions, in its signatures, attributes and method bodies.</summary>
internal static class TypeUses
{
    private const BindingFlags Declared =
        BindingFlags.DeclaredOnly | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static;

    private static readonly Dictionary<short, OperandType> Operands = typeof(OpCodes).GetFields()
        .Select(field => (OpCode)field.GetValue(null)!).ToDictionary(code => code.Value, code => code.OperandType);

    public static IEnumerable<Type> Of(Type type)
    {
        MemberInfo[] members = [type, .. type.GetMembers(Declared)];
        Type?[] mentioned =
        [
            type.BaseType,
            .. type.GetInterfaces(),
            .. type.GetGenericArguments().SelectMany(parameter => parameter.GetGenericParameterConstraints()),
            .. members.SelectMany(member => member.CustomAttributes).Select(attribute => attribute.AttributeType),
            .. members.SelectMany(InSignature),
            .. members.OfType<MethodBase>().SelectMany(InBody),
        ];
        return mentioned.OfType<Type>().Distinct().SelectMany(Unwrap).Distinct();
    }

    private static IEnumerable<Type> Unwrap(Type type) =>
        type.HasElementType ? Unwrap(type.GetElementType()!)
        : type.IsGenericParameter || type.IsFunctionPointer ? []
        : [type, .. type.GenericTypeArguments.SelectMany(Unwrap)];

    private static IEnumerable<Type?> InSignature(MemberInfo member) => member switch
    {
        Type type => [type],
        FieldInfo field => [field.DeclaringType, field.FieldType],
        MethodBase method =>
        [
            method.DeclaringType,
            (method as MethodInfo)?.ReturnType,
            .. method.GetParameters().Select(parameter => parameter.ParameterType),
            .. GenericArguments(method),
            .. GenericArguments(method).Where(t => t.IsGenericParameter).SelectMany(t => t.GetGenericParameterConstraints()),
        ],
        _ => [],
    };

    private static Type[] GenericArguments(MethodBase method) => method.IsGenericMethod ? method.GetGenericArguments() : [];

    private static List<Type?> InBody(MethodBase method)
    {
        if (method.GetMethodBody() is not { } body)
        {
            return [];
        }

        List<Type?> types =
        [
            .. body.LocalVariables.Select(local => local.LocalType),
            .. body.ExceptionHandlingClauses.Where(c => c.Flags == ExceptionHandlingClauseOptions.Clause)
                .Select(c => c.CatchType),
        ];
        byte[] il = body.GetILAsByteArray()!;
        for (int at = 0; at < il.Length;)
        {
            byte first = il[at++];
            OperandType operand = Operands[first == 0xFE ? (short)(0xFE00 | il[at++]) : first];
            if (operand is OperandType.InlineField or OperandType.InlineMethod or OperandType.InlineTok or OperandType.InlineType)
            {
                types.AddRange(InSignature(method.Module.ResolveMember(
                    BitConverter.ToInt32(il, at), method.DeclaringType!.GetGenericArguments(), GenericArguments(method))!));
            }

            at += operand switch
            {
                OperandType.InlineNone => 0,
                OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
                OperandType.InlineVar => 2,
                OperandType.InlineI8 or OperandType.InlineR => 8,
                OperandType.InlineSwitch => 4 + (4 * BitConverter.ToInt32(il, at)),
                _ => 4,
            };
        }

        return types;
    }
}
